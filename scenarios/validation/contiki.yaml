description: >-
  Do the stacks contiki-ng and contiki-ng-classic behave as Contiki-NG's firmware does? A case is
  named by its layout, and then by its routing and schedule.
runs: 30
scenario:
  stack: contiki-ng
  warmup: 30 min
  slots: 30 min
  drain: 1 min
  topology:
    kind: explicit
    links: [[1, 2], [2, 3], [3, 4], [5, 6], [6, 7], [7, 8], [9, 10], [10, 11], [11, 12], [13, 14],
            [14, 15], [15, 16], [1, 5], [2, 6], [3, 7], [4, 8], [5, 9], [6, 10], [7, 11], [8, 12],
            [9, 13], [10, 14], [11, 15], [12, 16]]
  radio: {link_pdr: 0.9}
  sync: {drift: 0}
  mac: {queue: 16, neighbor_queue: 15}
  traffic: {kind: periodic, period: 30 s, jitter: 1, payload: 20}
variants:
  grid-min: {}
  grid-ns: {schedule: orchestra}
  grid-rb: &receiver {stack: contiki-ng-classic, schedule: orchestra}
  grid-sb: &sender {stack: contiki-ng-classic, schedule: {kind: orchestra, rule: sender}}
  fail-sb: {<<: *sender, events: [{at: 35 min, node: 2, action: fail}]}
  trip-min: {traffic.direction: round-trip}
  dense-min: &dense
    topology:
      kind: explicit
      positions: {1: [0, 0], 2: [1, 0], 3: [2, 0], 4: [3, 0], 5: [4, 0],
                  6: [0, 1], 7: [1, 1], 8: [2, 1], 9: [3, 1], 10: [4, 1],
                  11: [0, 2], 12: [1, 2], 13: [2, 2], 14: [3, 2], 15: [4, 2],
                  16: [0, 3], 17: [1, 3], 18: [2, 3], 19: [3, 3], 20: [4, 3],
                  21: [0, 4], 22: [1, 4], 23: [2, 4], 24: [3, 4], 25: [4, 4]}
  dense-sb: {<<: [*dense, *sender]}
  over-min: {traffic.period: 2 s}
  over-rb: {<<: *receiver, traffic.period: 2 s}
  over-sb: {<<: *sender, traffic.period: 1 s}
plots:
  - {x: variant, y: delivered_share}
