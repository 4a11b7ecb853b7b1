runs: 3
scenario:
  slots: 10 min
  topology: {kind: line, nodes: 2}
  routing: {kind: rpl, dio_doublings: 0, dis_period: 100000}
  schedule: minimal
  selector: blind
  traffic: none
  interference: {kind: stationary, loss: 0.5}
  events: [{at: 0, node: 1, action: fail}]
sweep:
  mac.cca: [false, true]
