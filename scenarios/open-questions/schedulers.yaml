description: >-
  Does learning help on the schedules that people deploy? A grid of 16 nodes at light and heavy load,
  under loss from Wi-Fi 1, 6 and 11 in each slot, and beside three access points. Minimal and the
  receiver-based rule offer a learner no choice.
runs: 6
scenario:
  stack: contiki-ng-classic
  sync: {start: joined}
  warmup: 10 min
  slots: 5 min
  drain: 30 s
  topology: {kind: grid, rows: 4, columns: 4, spacing: 30}
  mac: {feedback: in-band}
  traffic: {kind: poisson, payload: 40}
  energy: {kind: nrf52840, battery: 2400 mAh}
variants:
  slot loss: {interference: {kind: stationary, wifi_channels: [1, 6, 11]}}
  Wi-Fi:
    radio: {kind: spectrum, tx_power: 8}
    interference:
      - {kind: wifi, channel: 1, position: [10, 20], load: 5 Mb/s}
      - {kind: wifi, channel: 6, position: [70, 15], load: 5 Mb/s}
      - {kind: wifi, channel: 11, position: [40, 70], load: 5 Mb/s}
sweep:
  schedule:
    - {kind: minimal, hopping: all, label: minimal}
    - {kind: orchestra, rule: receiver, hopping: all, label: receiver}
    - {kind: orchestra, rule: sender, hopping: all, offsets_per_cell: 16, label: sender}
    - {kind: orchestra, rule: link, hopping: all, offsets_per_cell: 16, label: link}
    - {kind: alice, hopping: all, offsets_per_cell: 16, label: ALICE}
    - {kind: msf, hopping: all, offsets_per_cell: 16, label: MSF}
    - {kind: ost, hopping: all, offsets_per_cell: 16, label: OST}
  selector: [blind, aff-ots, hybrid]
  traffic.period: [30 s, 2 s]
plots:
  - {x: schedule, y: delivered_share, by: selector}
  - {x: schedule, y: link_pdr, by: selector}
  - {x: schedule, y: delay_ms, by: selector}
  - {x: schedule, y: lifetime_days, by: selector}
  - {x: schedule, y: collisions, by: selector}
