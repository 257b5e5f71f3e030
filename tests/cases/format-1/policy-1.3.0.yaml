# An EXAMPLE policy for US inventories. Replace its numbers with your agency's before relying
# on a result. Each is marked with its source, or as assumed.
#
# Price level. The prices are those of a dear state in 2000-2014, which puts them near a national
# price of 2024: a new bridge costs about US$770 a ft2 here, and FHWA gives 429 for the National
# Highway System, 738 for Rhode Island and 840 for New Jersey. The National Highway Construction
# Cost Index has risen 2.22 times since 2003-2014, so a north-eastern state should start at a
# price_factor of 2. (These figures are from second-hand copies.) To fit your own bids, divide a
# few recent contracts by what this policy gives for the same projects.
#
# [MA]    Massachusetts contracts for one bridge, begun in 2000-2014, in dollars of their time.
#         MassDOT data, from the copy in shoshievass/bridgeConditions. It is a dear state.
# [MO]    Missouri's rural bridge replacements, which usually closed the road for three months.
# [USDOT] Benefit-cost analysis guidance, December 2025, in 2024 dollars, from a second-hand copy.
# [RUC]   FHWA-HOP-12-005, Work Zone Road User Costs, and the Highway Capacity Manual as it quotes it.
# [HCM]   Highway Capacity Manual, from a second-hand copy.
# [MD]    `bridgecp fit --curve` on Maryland's National Bridge Inventory of 2007, 2017 and 2022.
# [MD2]   In Maryland's yearly ratings, an element holds a rating about half as long after a rise
#         as it did on the way down. That is weak evidence.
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
good_from: 6.5           # and one of 7 or more good
setup_cost: 200000       # assumed: mobilising and traffic control, for each closure
price_factor: 1          # multiplies every price that the agency pays
pay_years:               # assumed: a larger bridge's project is paid over more years
  - {from_m2: 500, years: 2}
  - {from_m2: 1200, years: 3}
  - {from_m2: 5000, years: 5}
rules: {whole_projects: true}  # a project leaves no element below its window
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

overdue:                 # for --defer: a year, for each point below the window. All assumed
  price_per_m2: 400      # about 5% of the cost of a new bridge
  price_per_daily_vehicle: 20  # about 5.5 cents a crossing
  grace_years: 1         # longer, and each year's update would put the backlog off again

replacement:
  cost: 200000           # [MA] with the set-up, US$0.4 million + 8,300 for each m2 of the old deck
  cost_per_m2: 8300
  days: 90               # [MO]
  days_per_1000_m2: 60   # assumed
  max_days: 730          # assumed
  effect: 9
  life_years: 75         # assumed

# Wear: the years at ratings 9 to 5 are [MD], and so are a superstructure's and a substructure's
# at 4. Too few were seen to fit the rest: there a point takes 13 years, as in [AFox], and a
# culvert's years at 9 are assumed to be a deck's. A repaired element wears twice as fast [MD2].
#
# Only what can be built is listed. A new deck can go on old girders. New girders, piers or a new
# culvert mean a new bridge, and so does a poor substructure: of Maryland's poor bridges of 2007 that
# were rebuilt or replaced by 2022, 66 of 77 were replaced where that was poor, and 29 of 74 where
# only the deck was.
#
# Costs. By [MA], a contract that raised all three ratings by 2 or more cost US$5,500 a m2, or
# 2.1 million. Three rehabilitations and a set-up come to that; the split into equal thirds and a
# fixed part is assumed. A culvert is the whole structure, and costs all three by area. A repair is
# assumed to cost 60% of a rehabilitation, which on a usual bridge is near the 0.7 million of the
# lightest contracts. A new deck is assumed to cost 30% of a new bridge by area.
#
# All effects, durations, least conditions and work types are assumed. A repair takes an element
# from 5 to 6, and a rehabilitation from 4 or 5 to 7 (a substructure from 5).
# Work at night is assumed to cost 20% more and to take half as long again.
# No published table of durations or night premiums was found.
elements:
  - name: deck
    deterioration:
      ages: [0, 2.6, 10.4, 45, 82.9, 123.8, 136.8]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: replace, work_type: rehabilitation, effect: 9, cost: 100000, cost_per_m2: 2500,
         days: 60, days_per_1000_m2: 20, max_days: 300}
      - {name: rehabilitate, work_type: rehabilitation, effect: 7, cost: 70000, cost_per_m2: 1500,
         days: 40, days_per_1000_m2: 14, max_days: 240, min_condition: 3.5, wear_factor: 2}
      - {name: repair, work_type: preservation, effect: 6, cost: 42000, cost_per_m2: 900,
         days: 20, days_per_1000_m2: 8, max_days: 150, min_condition: 4.5, wear_factor: 2}
      - {name: repair at night, work_type: preservation, effect: 6, cost: 50400, cost_per_m2: 1080,
         days: 30, days_per_1000_m2: 12, max_days: 225, min_condition: 4.5, wear_factor: 2,
         from_hour: 21, to_hour: 5}
  - name: superstructure
    deterioration:
      ages: [0, 3.2, 14.4, 41.8, 79.9, 130, 188.1, 201.1]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5, 2.5]
    treatments:
      - {name: rehabilitate, work_type: rehabilitation, effect: 7, cost: 70000, cost_per_m2: 1500,
         days: 50, days_per_1000_m2: 15, max_days: 270, min_condition: 3.5, wear_factor: 2}
      - {name: repair, work_type: preservation, effect: 6, cost: 42000, cost_per_m2: 900,
         days: 25, days_per_1000_m2: 8, max_days: 150, min_condition: 4.5, wear_factor: 2}
      - {name: repair at night, work_type: preservation, effect: 6, cost: 50400, cost_per_m2: 1080,
         days: 37.5, days_per_1000_m2: 12, max_days: 225, min_condition: 4.5, wear_factor: 2,
         from_hour: 21, to_hour: 5}
  - name: substructure
    deterioration:
      ages: [0, 3.5, 14.3, 43.5, 86.9, 152.7, 187.2, 200.2]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5, 2.5]
    treatments:
      - {name: rehabilitate, work_type: rehabilitation, effect: 7, cost: 70000, cost_per_m2: 1500,
         days: 35, days_per_1000_m2: 10, max_days: 180, min_condition: 4.5, wear_factor: 2}
      - {name: repair, work_type: preservation, effect: 6, cost: 42000, cost_per_m2: 900,
         days: 15, days_per_1000_m2: 5, max_days: 90, min_condition: 4.5, wear_factor: 2}
      - {name: repair at night, work_type: preservation, effect: 6, cost: 50400, cost_per_m2: 1080,
         days: 22.5, days_per_1000_m2: 7.5, max_days: 135, min_condition: 4.5, wear_factor: 2,
         from_hour: 21, to_hour: 5}
  - name: culvert
    deterioration:
      ages: [0, 2.6, 13.3, 32.8, 74.5, 106.9, 119.9]
      conditions: [9.5, 8.5, 7.5, 6.5, 5.5, 4.5, 3.5]
    treatments:
      - {name: rehabilitate, work_type: rehabilitation, effect: 7, cost: 70000, cost_per_m2: 4500,
         days: 20, days_per_1000_m2: 15, max_days: 90, min_condition: 3.5, wear_factor: 2}
      - {name: repair, work_type: preservation, effect: 6, cost: 42000, cost_per_m2: 2700,
         days: 10, days_per_1000_m2: 8, max_days: 45, min_condition: 4.5, wear_factor: 2}
      - {name: repair at night, work_type: preservation, effect: 6, cost: 50400, cost_per_m2: 3240,
         days: 15, days_per_1000_m2: 12, max_days: 67.5, min_condition: 4.5, wear_factor: 2,
         from_hour: 21, to_hour: 5}
