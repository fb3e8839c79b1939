# Three plants and two buyers, in MW. The balance's price is the market's: it is
# negative, since whoever adds to the left side is paid.
name: market
players:
  - {name: wind, action: {min: 0, max: 30}, cost: {expression: "0*x"}}
  - {name: hydro, action: {min: 0, max: 50}, cost: {expression: "25*x"}}
  - {name: gas, action: {min: 0, max: 60}, cost: {expression: "70*x"}}
  - {name: city, action: {min: 0, max: 65}, payoff: {expression: "150*x"}}
  - {name: smelter, action: {min: 0, max: 40}, payoff: {expression: "40*x"}}
limits:
  - {name: balance, constraint: "wind + hydro + gas == city + smelter"}
