runs: 2
scenario:
  warmup: 60 min
  slots: 30 min
  drain: 1 min
  topology: {kind: random, nodes: 50, area: 30, max_neighbors: 60}
  routing: rpl
  schedule: minimal
  selector: blind
  traffic: {kind: periodic, period: 300, payload: 30}
sweep:
  radio: [collision, distance]
