runs: 1
scenario:
  slots: 3 min
  topology: {kind: line, nodes: 3}
  schedule: msf
  selector: blind
  traffic:
    - {kind: periodic, rate: 100, sources: [1], payload: 20}
    - {kind: periodic, period: 1000 s, phase: 30 s, sources: [2], direction: down, payload: 20}
