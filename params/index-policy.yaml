# A policy for index-history.csv, which is MADE UP. Its elements have the names, the scale and the
# window of the paper's bridge, so that `adapt` can take the spreads that `fit` measures:
#
#     bridgecp fit params/index-history.csv --policy params/index-policy.yaml
#
# It has no rating_step, so its ratings are an index. Prices, durations and traffic are assumed.
format: 1
name: Index example
example: true
horizon: 50
discount_rate: 3%
scale: [0, 100]
window: {upper: 70, lower: 60}
poor_below: 60
traffic:
  approach_km: 0.1
  normal_speed_kmh: 100
  work_speed_kmh: 70
  time_value_per_hour: 30
  vehicle_cost_per_hour: 25
  normal_accidents_per_million_km: 1.9
  work_accidents_per_million_km: 2.0
  accident_cost: 150000
defaults: {width_m: 10, vehicles_per_day: 500, detour_km: 5}
elements:
  - name: Pier foundation
    deterioration: 1.212
    treatments:
      - {name: repair, effect: 95, cost_per_m2: 400, days: 40}
  - name: Girder
    deterioration: 1.212
    treatments:
      - {name: repair, effect: 95, cost_per_m2: 1100, days: 80}
  - name: Bridge deck
    deterioration: 1.818
    treatments:
      - {name: repair, effect: 95, cost_per_m2: 900, days: 73}
