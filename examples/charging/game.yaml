# Five homes charge a car each, hour by hour from noon to noon, behind one feeder.
# `max` is 0 while a car is away, and `sum` is the energy it needs, in kWh.
#
# homes.csv is made up. Use your own: one row an hour, a column `price`, and a
# column of load named after each player. `--first-row 13` starts further down.
name: charging
players:
  - name: home1
    action:
      min: 0
      max: &early [0, 0, 0, 0, 0, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 0, 0, 0, 0, 0]
      sum: 22
    cost: &bill {process: [python3, bill.py, homes.csv], timeout: 1m}
  - name: home2
    action:
      min: 0
      max: &late [0, 0, 0, 0, 0, 0, 0, 0, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 0, 0, 0]
      sum: 35
    cost: *bill
  - {name: home3, action: {min: 0, max: *early, sum: 14}, cost: *bill}
  - {name: home4, action: {min: 0, max: *late, sum: 28}, cost: *bill}
  - {name: home5, action: {min: 0, max: *early, sum: 41}, cost: *bill}
limits:
  - {name: feeder, total_at_most: 14}
