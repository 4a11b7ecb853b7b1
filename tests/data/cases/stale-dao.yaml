runs: 10
scenario:
  warmup: 35 min
  slots: 25 min
  topology: {kind: explicit, links: [[0, 1], [0, 2], [1, 3]]}
  routing: rpl
  schedule: msf
  selector: blind
  mac: {retries: 7}
  traffic: {kind: periodic, period: 60, payload: 40, direction: down, sources: [3]}
  events:
    - {at: 120, link: [2, 3], pdr: 1}
    - {at: 1680, link: [1, 3], pdr: 0}
    - {at: 1830, link: [1, 3], pdr: 1}
