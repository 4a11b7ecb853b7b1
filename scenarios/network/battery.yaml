description: How long does a 6TiSCH network last on two AA cells, and how much does the chip matter?
runs: 5
scenario:
  stack: 6tisch
  warmup: 1 h
  slots: 1 h
  topology: {kind: grid, rows: 4, columns: 4, spacing: 15}
  radio: {kind: distance, tx_power: 0, reference_loss: 40}
  traffic: {kind: periodic, payload: 40}
  energy: {battery: 2400 mAh}
sweep:
  radio.chip: [nrf52840, cc2650, at86rf231, cc2538]
  traffic.period: [5 s, 20 s, 5 min]
plots:
  - {x: traffic.period, y: lifetime_days, by: radio.chip, log_x: true}
