runs: 5
scenario:
  warmup: 5 min
  slots: 60 min
  topology: {kind: line, nodes: 2}
  routing: rpl
  schedule: orchestra
  selector: blind
  traffic: {kind: periodic, period: 2 s, payload: 20}
variants:
  static: {routing: static}
  of0: {routing: {kind: rpl, objective: of0}}
  mrhof: {routing: {kind: rpl, objective: mrhof}}
sweep:
  radio.link_pdr: [0.8, 0.7]
  mac.retries: [3, 7]
