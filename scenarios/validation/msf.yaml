description: >-
  Does MSF settle as it does in the 6TiSCH simulator? A line of four nodes on perfect links, each
  with a packet a second. The settings are those that `tschlab import` finds in its configuration.
runs: 100
scenario:
  stack: 6tisch
  warmup: 40 min
  slots: 20 min
  drain: 5 s
  topology: {kind: line, nodes: 4}
  radio: {lossless_acks: true}
  security: {join: false}
  sync: {period: 1.01, skip_when_busy: true}
  routing:
    dio_min: 16.384
    dio_doublings: 9
    dio_redundancy: 3
    dis_period: 60
    probing: false
    dao_ack: false
    dao_period: 60
  traffic: {kind: periodic, period: 1, jitter: 0.1, payload: 50, when_joined: true}
plots:
  - {x: depth, y: delay_ms}
