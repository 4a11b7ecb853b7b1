description: >-
  A relay beside the gateway fails after 20 minutes. How soon do packets get through again, and what
  happens to fixed routes?
runs: 10
scenario:
  stack: contiki-ng-classic
  sync: {start: joined}
  warmup: 15 min
  slots: 15 min
  drain: 1 min
  topology: {kind: grid, rows: 4, columns: 4, spacing: 30}
  radio: {link_pdr: 0.9}
  schedule: {kind: orchestra, rule: link}
  traffic: {kind: periodic, period: 20 s, jitter: 1, payload: 50}
  events: [{at: 20 min, node: 1, action: fail}]
sweep:
  routing: [static, rpl]
plots:
  - {x: slot, y: delivered_share, by: routing}
  - {x: routing, y: delivered_share}
