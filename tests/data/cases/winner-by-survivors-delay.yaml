runs: 6
scenario:
  slots: 20 min
  topology: {kind: line, nodes: 6}
  sync: {kind: beacons, start: scanning}
  routing: rpl
  schedule: orchestra
  selector: blind
  traffic: {kind: periodic, period: 30, payload: 30}
variants: {every-16s: {sync.period: 16}, every-100s: {sync.period: 100}}
plots: [{x: variant, y: delay_ms}]
