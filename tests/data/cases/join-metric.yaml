runs: 3
scenario:
  slots: 120 min
  topology: {kind: line, nodes: 17}
  radio: {kind: collision, link_pdr: 0.8}
  sync: {kind: beacons, start: scanning}
  routing: {kind: rpl, objective: of0}
  mac: {retries: 7}
  schedule: orchestra
  selector: blind
  traffic: {kind: periodic, period: 60 s, payload: 20}
sweep:
  sync.join_metric_limit: [32, 255]
