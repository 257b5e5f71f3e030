# The bridge of paper.yaml, with the parameter that the cost model Carbon of cost_models.py reads.
format: 1
name: Huang & Huang (2012), with a carbon price
currency: NT$
horizon: 50
discount_rate: 0
parameters: {carbon_price: 0}  # NT$ for a tonne of CO2
window: {upper: 70, lower: 60}
traffic:
  vehicles_per_day: 28700
  length_km: 0.1
  normal_speed_kmh: 100
  work_speed_kmh: 70
  time_value_per_hour: 223
  vehicle_cost_per_hour: 108
  normal_accidents_per_million_km: 1.9
  work_accidents_per_million_km: 2.0
  accident_cost: 23557000
  round_unit_costs: 2
elements:
  - name: Pier foundation
    condition: 90
    deterioration: 1.212
    treatments:
      - {name: I, effect: 95, cost: 195000, days: 40}
      - {name: II, effect: 85, cost: 174000, days: 36}
      - {name: III, effect: 75, cost: 154000, days: 32}
  - name: Girder
    condition: 85
    deterioration: 1.212
    treatments:
      - {name: I, effect: 95, cost: 563000, days: 80}
      - {name: II, effect: 85, cost: 504000, days: 72}
      - {name: III, effect: 75, cost: 444000, days: 63}
  - name: Bridge deck
    condition: 75
    deterioration: 1.818
    treatments:
      - {name: I, effect: 95, cost: 452000, days: 73}
      - {name: II, effect: 85, cost: 404000, days: 65}
      - {name: III, effect: 75, cost: 357000, days: 58}
