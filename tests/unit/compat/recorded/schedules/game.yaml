# The chair cannot move, so all that it decides follows from what it hears.
parameters: {price: [0.3, 0.2, 0.12, 0.1]}
players:
  - {name: chair, action: {min: 1, max: 1, size: 4}, cost: {expression: "sum(price*x)"}}
  - {name: ash, action: {min: 0, max: 7, size: 4, sum: 9}, cost: {expression: "sum((price + 0.01*total)*x)"}}
  - {name: birch, action: {min: 0, max: 7, size: 4, sum: 12}, cost: {expression: "sum((price + 0.02*total)*x)"}}
limits: [{name: feeder, total_at_most: 8}]
topology: star
