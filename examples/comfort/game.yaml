# Three houses plan a day's cooling, in kW, to stay below 25 °C. The price rises with what they draw together.
# First make the model: fmu/export.py house.fmu. In comfort.py, the same houses are a Python function.
name: comfort
parameters:
  price: {csv: day.csv, column: price}
  weather: {csv: day.csv, column: weather}
players:
  - name: "house{i}"
    count: 3
    action: {min: 0, max: 3, size: 24}
    cost:
      fmu:
        file: house.fmu
        step: 1h
        substeps: 12
        set: {air_capacity: 3 + i, leak: 0.3 + 0.1*i}
        inputs: {power: x, outdoors: weather}
        outputs: {T: zone.air.T}
        cost: "sum((price + 0.01*total)*x) + 0.5*sum(max(0, T - 25))"
