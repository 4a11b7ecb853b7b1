runs: 10
scenario:
  slots: 20 min
  topology: {kind: line, nodes: 3}
  routing: rpl
  schedule: {kind: orchestra, rule: receiver}
  selector: blind
  traffic: {kind: poisson, rate: 12, payload: 20, sources: [1]}
sweep:
  mac.neighbor_queue: [16, 3]
