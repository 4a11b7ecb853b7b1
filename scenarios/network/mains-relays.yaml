description: >-
  Twelve sensors on coin cells stand round four sockets. What does it do for their batteries if
  the nodes at the sockets are on mains, and do all the relaying?
runs: 10
scenario:
  stack: contiki-ng-classic
  warmup: 30 min
  slots: 1 h
  drain: 1 min
  topology: {kind: explicit, positions: ../data/hall.csv, range: 32}
  radio: {link_pdr: 0.9}
  schedule: {kind: orchestra, rule: sender}
  traffic: {kind: periodic, period: 1 min, payload: 40, sources: {type: sensor}}
  energy: {kind: nrf52840, battery: 220 mAh}
variants:
  all on batteries: {}
  relays on mains:
    nodes: [{type: socket, mains: true}]
  and sensors as leaves:
    nodes: [{type: socket, mains: true}, {type: sensor, leaf: true}]
plots:
  - {x: variant, y: lifetime_days, kind: bar}
  - {x: node, y: lifetime_days, by: variant}
  - {x: variant, y: delay_ms}
