# Four homes with solar panels each run a battery for a day, behind one feeder.
# An action is the charging power in kW, hour by hour; below 0 it discharges.
# The constraints are as private as the cost, and no other daemon reads them.
name: batteries
players:
  - name: "home{i}"
    count: 4
    parameters: {capacity: 8, stored: 3}      # kWh; `stored` is at midnight
    action:
      min: -4
      max: 4
      size: 24
      constraints:
        - 0 <= stored + cumsum(x) <= capacity
        - -2 <= diff(x) <= 2
        - sum(x) == 0                         # Tomorrow starts as today did.
    cost: {process: "python3 home.py --people {i} --panels 4", timeout: 1m}
limits:
  - {name: feeder, total_at_most: 4}
