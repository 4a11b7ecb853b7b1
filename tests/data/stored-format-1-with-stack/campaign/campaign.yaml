name: stack
runs: 2
scenario:
  warmup: 2 min
  slots: 2 min
  topology: {kind: line, nodes: 3}
  routing: rpl
  schedule: {kind: orchestra, rule: link, offsets_per_cell: 4}
  interference: {kind: stationary, loss: 0.1}
  traffic: {kind: periodic, period: 5}
  energy: {battery: 2400 mAh}
sweep:
  selector:
  - blind
  - {kind: aff-ots, label: aff-fast}
