description: >-
  Does a network form as it does in TSCH-Sim? A grid of 3 by 5 under Orchestra, and a line of 6 under
  the minimal schedule, with TSCH-Sim's settings.
runs: 100
scenario:
  warmup: 900 s
  slots: 1200 s
  drain: 60 s
  topology:
    kind: explicit
    links: [[1, 2], [2, 3], [3, 4], [4, 5], [6, 7], [7, 8], [8, 9], [9, 10], [11, 12], [12, 13],
      [13, 14], [14, 15], [1, 6], [2, 7], [3, 8], [4, 9], [5, 10], [6, 11], [7, 12],
      [8, 13], [9, 14], [10, 15]]
  radio: {link_pdr: 0.9}
  mac: {retries: 7, queue: 64, neighbor_queue: 16, count_yielded: false}
  schedule: {kind: orchestra, hopping: [15, 25, 26, 20]}
  sync: {kind: beacons, start: scanning, drift: 0, keep_alive: 60}
  routing:
    {kind: rpl, min_hop_rank_increase: 256, initial_etx: 1.66, dao_delay: 3, dis_period: 22.5,
    probing_period: 67.5, urgent_probing: 0}
  selector: blind
  traffic: {kind: periodic, period: 20, jitter: 1, payload: 50}
variants:
  grid-rb: {schedule.rule: receiver}
  grid-sb: {schedule.rule: sender}
  grid-lb: {schedule.rule: link}
  line-join-rpl: &line
    topology: {kind: line, nodes: 6}
    radio.link_pdr: 1
    schedule: {kind: minimal, hopping: [15, 25, 26, 20]}
    traffic: none
  line-join:
    <<: *line
    routing: static
    sync.keep_alive: 0
    sync.leave_after: 0
plots:
  - {x: variant, y: formation_s}
  - {x: variant, y: delay_ms}
