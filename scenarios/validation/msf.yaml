description: >-
  Does MSF settle as it does in the 6TiSCH simulator? A line of four nodes on perfect links, each
  with a packet a second.
runs: 100
scenario:
  warmup: 40 min
  slots: 20 min
  drain: 5 s
  topology: {kind: line, nodes: 4}
  schedule: msf
  mac: {retries: 5, queue: 10, max_be: 7}
  sync: {kind: beacons, start: scanning, keep_alive: 10}
  routing: {kind: rpl, objective: of0, mode: non-storing}
  selector: blind
  traffic: {kind: periodic, period: 1, jitter: 0.1, payload: 50}
plots:
  - {x: depth, y: delay_ms}
