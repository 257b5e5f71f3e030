# An EXAMPLE policy for US inventories. Replace its numbers with your agency's before relying
# on a result. Each is marked with its source, or as assumed. Prices are not brought to one year.
#
# [FHWA]  Bridge replacement unit costs 2017, fhwa.dot.gov/bridge/nbi/sd2017.cfm. California:
#         US$194 per ft2, which is US$2,088 per m2. Rehabilitation is 68% of replacement.
# [USDOT] Benefit-cost analysis guidance, December 2025, in 2024 dollars, from a second-hand copy.
# [RUC]   FHWA-HOP-12-005, Work Zone Road User Costs, and the Highway Capacity Manual as it quotes it.
# [HCM]   Highway Capacity Manual, from a second-hand copy.
# [MD]    `bridgecp fit --curve` on Maryland's National Bridge Inventory of 2007 and 2017.
# [AFox]  Medians of the curves in a test scenario of PennDOT's AssetFox. Not official.
format: 1
name: US example
example: true            # reports say so, until you remove this line
currency: US$
horizon: 50              # assumed
discount_rate: 3%        # assumed
scale: [0, 9]            # the National Bridge Inventory's
rating_step: 1           # its ratings are whole numbers
window: {upper: 6, lower: 4.5}  # assumed: from "satisfactory" until a rating would round to 4
poor_below: 4.5          # FHWA calls a rating of 4 or less poor
grace_years: 5           # assumed: the time allowed for clearing the backlog
residual_value: true     # assumed

traffic:
  approach_km: 0.5       # assumed: the work zone is the structure plus this
  normal_speed_kmh: 80   # assumed
  work_speed_kmh: 50     # assumed
  time_value_per_hour: 33.14        # [USDOT] 21.80 a person-hour x 1.52 persons a car
  truck_time_value_per_hour: 37.20  # [USDOT] the driver
  vehicle_cost_per_hour: 27.84      # [USDOT] 0.56 a mile, at the assumed 80 km/h
  normal_accidents_per_million_km: 1.2  # assumed
  work_accidents_per_million_km: 1.6    # assumed
  accident_cost: 150000  # assumed
  detour_share: 5%       # assumed
  detour_speed_kmh: 50   # assumed
  detour_max_km: 50      # assumed: nobody takes a longer detour
  queue:
    lane_capacity_per_hour: 1600         # [RUC] cars, in a work zone
    normal_lane_capacity_per_hour: 2000  # assumed, within the 1,900-2,400 of [HCM]
    alternating_capacity_per_hour: 550   # assumed, from a signal cycle for a zone of 300 m
    truck_equivalent: 2                  # [HCM] on the level
    max_wait_minutes: 20                 # assumed; by [RUC], agencies accept delays of 10-20

defaults:                # all assumed; used, and counted, where the inventory has no value
  width_m: 10
  vehicles_per_day: 500
  detour_km: 5
  lanes: 2
  directions: 2
  truck_share: 8%
  urban: false

overdue:                 # for --defer: a year, for each point below the window. Both assumed
  price_per_m2: 100      # about 5% of the cost of a new bridge
  price_per_daily_vehicle: 5  # about 1.4 cents a crossing

# Wear: the years at ratings 9 to 5 are [MD]. They include routine upkeep and repairs that left no
# trace, so they are long. Too few poor elements were left alone to fit the rest: below 4.5, a point
# takes 13 years, as in [AFox]. A culvert's years at 9 are assumed to be a deck's.
#
# Costs are [FHWA] times an assumed share of the structure: deck 30%, superstructure 35%,
# substructure 35%, culvert 100%. A repair is assumed to cost 45% of a replacement.
#
# All effects, durations and least conditions are assumed: a repair needs a fair element (rated 5),
# and a rehabilitation one rated 4. A repair at night is assumed to cost 20% more and to take half
# as long again. No published table of durations, or of premiums for night work, was found.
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
