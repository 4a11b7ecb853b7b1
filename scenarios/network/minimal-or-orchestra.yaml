description: >-
  On a grid of 16 nodes whose links lose a tenth of all frames, up to which load will the minimal
  schedule do, and when is Orchestra needed?
runs: 10
scenario:
  stack: contiki-ng-classic
  warmup: 20 min
  slots: 20 min
  drain: 1 min
  topology: {kind: grid, rows: 4, columns: 4}
  radio: {link_pdr: 0.9}
  traffic: {kind: periodic, jitter: 1, payload: 50}
sweep:
  schedule: [minimal, {kind: orchestra, rule: receiver}, {kind: orchestra, rule: link}]
  traffic.period: [2 s, 3 s, 5 s, 10 s, 20 s]
plots:
  - {x: traffic.period, y: delivered_share, by: schedule, log_x: true}
  - {x: traffic.period, y: delay_ms, by: schedule, log_x: true}
  - {x: traffic.period, y: duty_cycle, by: schedule, log_x: true}
