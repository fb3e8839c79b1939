# The game of Pang and Hu's paper. Five buildings each want a level of cooling,
# and the price of power rises with what all of them draw.
name: hvac
parameters: {b: 0.1, c: 10}
players:
  - name: "b{i}"
    count: 5
    address: "127.0.0.1:710{i}"
    action: {min: -100, max: 100, start: 0}
    cost:
      expression: "(x - (5 + 5*i))^2 + (b*total + c)*x"
      gradient: "2*(x - (5 + 5*i)) + b*total + c + b*x"
topology: ring
