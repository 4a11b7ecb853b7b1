runs: 3
scenario:
  warmup: 2 min
  slots: 20 min
  schedule: msf
  selector: blind
  traffic: {kind: poisson, period: 30 s, direction: down, payload: 20}
variants:
  default-ids: {topology: {kind: explicit, parents: {1: 0, 2: 1, 3: 2, 4: 3, 5: 4, 6: 5, 7: 6, 8: 7}}, traffic.sources: [8]}
  mixed-ids: {topology: {kind: explicit, parents: {4711: 0, 902: 4711, 33118: 902, 27: 33118, 15060: 27, 8841: 15060, 513: 8841, 20222: 513}}, traffic.sources: [20222]}
sweep:
  schedule.kind: [msf, orchestra]
  traffic.direction: [down, up]
