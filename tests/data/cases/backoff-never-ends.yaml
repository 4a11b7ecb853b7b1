runs: 3
scenario:
  slots: 20 min
  topology: {kind: line, nodes: 3}
  radio: {link_pdr: 0.9}
  selector: blind
  mac: {retries: 7, count_yielded: false}
  traffic: {kind: periodic, period: 10, sources: [2]}
  schedule:
    kind: explicit
    slotframe: 7
    cells: [{slot: 1, src: 1, shared: true}, {slot: 1, src: 2, shared: true}]
