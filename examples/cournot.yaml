# The five-firm market of Murphy, Sherali and Soyster (1982). A firm's payoff is its
# revenue, at a price that falls with total output, less its production cost.
# Published equilibrium: 36.933, 41.818, 43.707, 42.659, 39.179.
name: cournot
players:
  - name: firm1
    parameters: {unit: 10, beta: 1.2}
    action: &output {min: 1, max: 100}
    payoff: &profit
      expression: "x * (5000/total)^(1/1.1) - unit*x - beta/(beta + 1) * x * (x/5)^(1/beta)"
  - {name: firm2, parameters: {unit: 8, beta: 1.1}, action: *output, payoff: *profit}
  - {name: firm3, parameters: {unit: 6, beta: 1.0}, action: *output, payoff: *profit}
  - {name: firm4, parameters: {unit: 4, beta: 0.9}, action: *output, payoff: *profit}
  - {name: firm5, parameters: {unit: 2, beta: 0.8}, action: *output, payoff: *profit}
