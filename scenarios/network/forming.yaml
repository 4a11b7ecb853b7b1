description: >-
  How long does a Contiki-NG grid of 25 nodes take to form, on 4 channels or 16, and how much
  longer beside three busy access points?
runs: 16
scenario:
  stack: contiki-ng
  slots: 15 min
  topology: {kind: grid, rows: 5, columns: 5, spacing: 30}
  radio: spectrum
  traffic: none
variants:
  no Wi-Fi: {}
  Wi-Fi:
    interference:
      - {kind: wifi, channel: 1, position: [15, 45], load: 20 Mb/s}
      - {kind: wifi, channel: 6, position: [75, 15], load: 20 Mb/s}
      - {kind: wifi, channel: 11, position: [75, 105], load: 20 Mb/s}
sweep:
  schedule:
    - {kind: orchestra, label: 4 channels}
    - {kind: orchestra, hopping: all, label: 16 channels}
plots:
  - {x: schedule, y: formation_s, by: variant}
  - {x: slot, y: joined_share, by: variant}
