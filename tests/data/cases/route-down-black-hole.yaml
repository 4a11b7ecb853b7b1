runs: 40
scenario:
  warmup: 15 min
  slots: 10 min
  drain: 1 min
  topology: random
  routing: rpl
  selector: blind
  traffic: {kind: periodic, period: 60, payload: 30, direction: down}
sweep:
  schedule: [msf, {kind: orchestra, rule: sender}]
