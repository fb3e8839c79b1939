# The five-firm market of Murphy, Sherali and Soyster (1982). A firm's cost is its
# production cost less its revenue, at a price that falls with total output.
# Published equilibrium: 36.933, 41.818, 43.707, 42.659, 39.179.
name: cournot
players:
  - name: firm1
    parameters: {unit: 10, beta: 1.2}
    action: &output {min: 1, max: 100}
    cost: &loss
      expression: "unit*x + beta/(beta + 1) * x * (x/5)^(1/beta) - x * (5000/total)^(1/1.1)"
  - {name: firm2, parameters: {unit: 8, beta: 1.1}, action: *output, cost: *loss}
  - {name: firm3, parameters: {unit: 6, beta: 1.0}, action: *output, cost: *loss}
  - {name: firm4, parameters: {unit: 4, beta: 0.9}, action: *output, cost: *loss}
  - {name: firm5, parameters: {unit: 2, beta: 0.8}, action: *output, cost: *loss}
