runs: 2
scenario:
  slots: 60 min
  windows: 12
  topology: {kind: line, nodes: 5}
  schedule: msf
  routing: rpl
  selector: blind
  traffic: {kind: periodic, period: 20, payload: 40, direction: round-trip}
  events: [{at: 20 min, node: 0, action: fail}, {at: 1201 s, node: 0, action: restart}]
