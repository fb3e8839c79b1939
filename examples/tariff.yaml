# Four workshops on a tiered tariff: each kW above 10 costs 3 more, and each above
# 20 another 6. The costs have kinks, and two workshops end exactly on one.
name: tariff
parameters: {base: 4, congestion: 0.05}
players:
  - name: "workshop{i}"
    count: 4
    action: {min: 0, max: 60}
    cost:
      expression: >-
        (x - (8 + 6*i))^2 + (base + congestion*total)*x
        + 3*max(0, x - 10) + 6*max(0, x - 20)
