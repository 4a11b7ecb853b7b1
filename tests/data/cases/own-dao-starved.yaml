runs: 5
scenario:
  warmup: 5 min
  slots: 70 min
  topology: {kind: line, nodes: 2}
  schedule: {kind: orchestra, rule: link}
  selector: blind
  traffic: {kind: poisson, rate: 10, payload: 20}
variants:
  static: {routing: static}
  rpl: {routing: rpl}
  rpl-queue-below-4: {routing: rpl, mac.neighbor_queue: 3}  # the rule cannot bite
