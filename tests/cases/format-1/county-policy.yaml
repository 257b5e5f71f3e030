format: 1
name: US example
example: true
currency: US$
horizon: 20
discount_rate: 3%
scale: [0, 9]
window: {upper: 6, lower: 4.5}
poor_below: 4.5
grace_years: 5
residual_value: true

traffic:
  approach_km: 0.5
  normal_speed_kmh: 80
  work_speed_kmh: 50
  time_value_per_hour: 33.14
  truck_time_value_per_hour: 37.20
  vehicle_cost_per_hour: 27.84
  normal_accidents_per_million_km: 1.2
  work_accidents_per_million_km: 1.6
  accident_cost: 150000
  detour_share: 5%
  detour_speed_kmh: 50
  detour_max_km: 50
  queue:
    lane_capacity_per_hour: 1600
    normal_lane_capacity_per_hour: 2000
    alternating_capacity_per_hour: 550
    truck_equivalent: 2
    max_wait_minutes: 20

defaults:
  width_m: 10
  vehicles_per_day: 500
  detour_km: 5
  lanes: 2
  directions: 2
  truck_share: 8%
  urban: false

overdue:
  price_per_m2: 100
  price_per_daily_vehicle: 5

elements:
  - name: deck
    deterioration:
      ages: [0, 11.1, 25.9, 63.9, 106, 170.8, 183.8]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: replace, effect: 9, cost_per_m2: 626, days: 60, days_per_1000_m2: 20, max_days: 300}
      - {name: rehabilitate, effect: 8, cost_per_m2: 426, days: 40, days_per_1000_m2: 14, max_days: 240,
         min_condition: 3.5}
      - {name: repair, effect: 7, cost_per_m2: 282, days: 20, days_per_1000_m2: 8, max_days: 150,
         min_condition: 4.5}
      - {name: repair at night, effect: 7, cost_per_m2: 338, days: 30, days_per_1000_m2: 12, max_days: 225,
         min_condition: 4.5, from_hour: 21, to_hour: 5}
  - name: superstructure
    deterioration:
      ages: [0, 10.9, 27.3, 57.1, 101.1, 171.5, 184.5]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: replace, effect: 9, cost_per_m2: 731, days: 90, days_per_1000_m2: 25, max_days: 360}
      - {name: rehabilitate, effect: 8, cost_per_m2: 497, days: 50, days_per_1000_m2: 15, max_days: 270,
         min_condition: 3.5}
      - {name: repair, effect: 7, cost_per_m2: 329, days: 25, days_per_1000_m2: 8, max_days: 150,
         min_condition: 4.5}
      - {name: repair at night, effect: 7, cost_per_m2: 395, days: 37.5, days_per_1000_m2: 12, max_days: 225,
         min_condition: 4.5, from_hour: 21, to_hour: 5}
  - name: substructure
    deterioration:
      ages: [0, 11.5, 27.8, 60.9, 113.8, 199.9, 212.9]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: replace, effect: 9, cost_per_m2: 731, days: 90, days_per_1000_m2: 20, max_days: 360}
      - {name: rehabilitate, effect: 8, cost_per_m2: 497, days: 35, days_per_1000_m2: 10, max_days: 180,
         min_condition: 3.5}
      - {name: repair, effect: 7, cost_per_m2: 329, days: 15, days_per_1000_m2: 5, max_days: 90,
         min_condition: 4.5}
      - {name: repair at night, effect: 7, cost_per_m2: 395, days: 22.5, days_per_1000_m2: 7.5, max_days: 135,
         min_condition: 4.5, from_hour: 21, to_hour: 5}
  - name: culvert
    deterioration:
      ages: [0, 11.1, 30.2, 55.4, 112.8, 179.3, 192.3]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: replace, effect: 9, cost_per_m2: 2088, days: 45, days_per_1000_m2: 30, max_days: 180}
      - {name: rehabilitate, effect: 8, cost_per_m2: 1420, days: 20, days_per_1000_m2: 15, max_days: 90,
         min_condition: 3.5}
      - {name: repair, effect: 7, cost_per_m2: 940, days: 10, days_per_1000_m2: 8, max_days: 45,
         min_condition: 4.5}
      - {name: repair at night, effect: 7, cost_per_m2: 1128, days: 15, days_per_1000_m2: 12, max_days: 67.5,
         min_condition: 4.5, from_hour: 21, to_hour: 5}
