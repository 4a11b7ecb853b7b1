runs: 1
scenario:
  slots: 4 min
  topology: {kind: line, nodes: 2}
  schedule: msf
  selector: blind
  traffic: {kind: periodic, period: 1 s, payload: 20}
  events: [{at: 1 min, node: 0, action: restart}]
