# Three buildings plan eight hours of cooling, in kW. Each runs its own thermal
# model, and the price of power rises with what they draw together.
name: buildings
players:
  - name: office
    action: {min: 0, max: 30, size: 8}
    cost: {process: python3 thermal.py --capacity 40 --leak 3 --setpoint 23, timeout: 1m}
  - name: school
    action: {min: 0, max: 20, size: 8}
    cost: {process: python3 thermal.py --capacity 25 --leak 2 --setpoint 24, timeout: 1m}
  - name: clinic
    action: {min: 0, max: 25, size: 8}
    cost: {process: python3 thermal.py --capacity 30 --leak 2.5 --setpoint 22 --comfort 3, timeout: 1m}
