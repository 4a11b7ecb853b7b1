runs: 6
scenario:
  slots: 60 min
  topology: {kind: grid, rows: 5, columns: 8, spacing: 1, range: 50}
  sync: {kind: beacons, start: scanning}
  routing: rpl
  schedule: msf
  selector: blind
  traffic: {kind: periodic, period: 120 s, payload: 20}
sweep:
  sync.period: [16, 121]
