name: "hvac"
topology: ring
method: {name: best-reply}
seed: 1
players:
  - name: "b1"
    address: "b1:7100"
    action: {min: -100, max: 100, start: 0}
    cost:
      expression: "(x - (5 + 5*i))^2 + (b*total + c)*x"
      gradient: ["2*(x - (5 + 5*i)) + b*total + c + b*x"]
      retries: 2
    parameters: {"b": 0.1, "c": 10, "i": 1}
  - name: "b2"
    address: "b2:7100"
    action: {min: -100, max: 100, start: 0}
  - name: "b3"
    address: "b3:7100"
    action: {min: -100, max: 100, start: 0}
  - name: "b4"
    address: "b4:7100"
    action: {min: -100, max: 100, start: 0}
  - name: "b5"
    address: "b5:7100"
    action: {min: -100, max: 100, start: 0}
