# Ten homes plan a day in quarter hours, from noon to noon, behind one fuse.
# Each has panels, a battery, a car and a heat pump. Powers are in kW.
# day.csv is made up. Use your own: prices, a home's load, sun per kWp, and the weather.
name: street
coupling: total
parameters:
  hours: 0.25
  sell: 0.07
  buy: {csv: day.csv, column: buy}
  load: {csv: day.csv, column: load}
  sun: {csv: day.csv, column: sun}
  outside: {csv: day.csv, column: outside}
  plugged: {csv: day.csv, column: plugged}
players:
  - name: "home{i}"
    count: 10
    action:
      size: 96
      parts:
        charge: {min: 0, max: 4}
        discharge: {min: 0, max: 4}
        panels: {min: "-(3 + 0.5*i)*sun", max: 0}
        car: {min: 0, max: 7.4*plugged, sum: "(8 + 2*i)/hours"}
        heat: {min: 0, max: 3}
      net: load + charge - discharge + panels + car + heat
      constraints:
        # The battery holds 10 kWh, starts with 2, and ends with no less.
        - 0 <= 2 + hours*cumsum(0.95*charge - discharge/0.95) <= 10
        - sum(0.95*charge - discharge/0.95) >= 0
        # The rooms start at 20 degrees, and stay within one of that.
        - -1 <= decay(0.2*heat + 0.01*(outside - 20), 0.99) <= 1
    cost: {expression: "hours*sum(max(buy*x, sell*x))"}
limits:
  - {name: fuse, constraint: "-15 <= total <= 30"}
