# Five homes charge a car each, hour by hour from noon to noon, behind one feeder.
# `max` is 0 while a car is away, and `sum` is the energy it needs, in kWh.
# homes.csv is made up. Use your own: one row an hour, with prices and each home's load.
name: charging
parameters:
  price: {csv: homes.csv, column: price, rows: 24}
  congestion: 0.004     # What each kW of charging on the feeder adds to the price.
  wear: 0.002           # Of the battery, per squared kW.
players:
  - name: home1
    parameters: {load: {csv: homes.csv, column: home1, rows: 24}}
    action:
      min: 0
      max: &early [0, 0, 0, 0, 0, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 0, 0, 0, 0, 0]
      sum: 22
    cost: &bill {expression: "sum((price + congestion*total)*(load + x) + wear*x^2)"}
  - name: home2
    parameters: {load: {csv: homes.csv, column: home2, rows: 24}}
    action:
      min: 0
      max: &late [0, 0, 0, 0, 0, 0, 0, 0, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 0, 0, 0]
      sum: 35
    cost: *bill
  - {name: home3, action: {min: 0, max: *early, sum: 14}, cost: *bill,
     parameters: {load: {csv: homes.csv, column: home3, rows: 24}}}
  - {name: home4, action: {min: 0, max: *late, sum: 28}, cost: *bill,
     parameters: {load: {csv: homes.csv, column: home4, rows: 24}}}
  - {name: home5, action: {min: 0, max: *early, sum: 41}, cost: *bill,
     parameters: {load: {csv: homes.csv, column: home5, rows: 24}}}
limits:
  - {name: feeder, total_at_most: 14}
