runs: 1
scenario:
  drain: 0
  energy: {battery: 2000, kind: auto}
  events:
  - {action: fail, at: 81.31 s, node: 0}
  - {action: restart, at: 106.31 s, node: 0}
  - at: 60 s
    link: [0, 1]
    pdr: 0
  - at: 170 s
    link: [0, 1]
    pdr: 1
  interference: none
  mac: {cca: false, feedback: ideal, queue: 16, retries: 3, slot_length: 15}
  radio: {ack_loss: 0, kind: collision, link_pdr: 1}
  routing: {kind: rpl, mode: storing, objective: mrhof}
  schedule: {kind: alice}
  selector: blind
  slots: 9 min
  sync: {kind: beacons, start: scanning}
  topology: {columns: 3, kind: grid, rows: 3}
  traffic: {direction: down, kind: poisson, payload: 60, period: 30}
  warmup: 0
seed: 26
