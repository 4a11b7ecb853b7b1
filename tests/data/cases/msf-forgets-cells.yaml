runs: 5
scenario:
  warmup: 15 min
  slots: 10 min
  topology: {kind: line, nodes: 2}
  schedule: msf
  selector: blind
  traffic: {kind: periodic, rate: 9, payload: 20}
  events: [{at: 900 s, link: [0, 1], pdr: 0}, {at: 902 s, link: [0, 1], pdr: 1}]
sweep:
  routing: [static, rpl]
