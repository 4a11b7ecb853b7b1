description: >-
  In this made-up plant, does each sensor get 99% of its packets through within 2 s, for a year?
require: {on_time_share: 99%, lifetime_days: 365}
runs: 20
scenario:
  stack: contiki-ng-classic
  warmup: 30 min
  slots: 4 h
  drain: 1 min
  topology: {kind: explicit, positions: data/plant.csv}
  site:
    walls:
      file: data/plant.dxf
      layers: {A-WALL-OUTER: concrete, A-WALL-BRICK: brick, A-WALL-PARTITION: drywall, RACKS: 4 dB}
  radio: {kind: distance, chip: nrf52840, tx_power: 0, reference_loss: 40, exponent: 2.6}
  schedule: {kind: orchestra, rule: link}
  traffic: {kind: periodic, period: 20 s, payload: 30, deadline: 2 s, sources: {type: sensor}}
  energy: {battery: 2400 mAh}
  interference:
    - {kind: wifi, channel: 1, position: [10, 38, 3], load: 1 Mb/s, beacons: true}
    - {kind: wifi, channel: 11, position: [74, 36, 5], load: 500 kb/s, beacons: true}
search:
  maximize: lifetime_days
  over:
    schedule.slotframe: [7, 11, 17, 29, 47]
    radio.tx_power: [0, 4]
  relays: {most: 3, spots: data/plant-sockets.csv}
