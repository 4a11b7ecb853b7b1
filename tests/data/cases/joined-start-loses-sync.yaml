runs: 20
scenario:
  slots: 10 min
  warmup: 2 min
  drain: 20 s
  topology: grid
  sync: beacons
  schedule: orchestra
  selector: blind
  energy: {battery: 2400}
  traffic: {kind: periodic, period: 60, payload: 30}
sweep:
  routing: [static, rpl]
  sync.drift: [30, 0]
