description: >-
  Thirty sensors each send a packet every 2 s, while the Wi-Fi around them shifts every 30 s.
  Which selector should they use?
runs: 10
scenario:
  warmup: 1 min
  slots: 5 min
  drain: 10 s
  topology: {kind: random, nodes: 30}
  schedule: {slotframe: 7}
  traffic: {kind: periodic, period: 2 s}
  interference: {kind: markov, transitions: fast, dwell: 30 s}
sweep:
  selector: [blind, mabo, aff-ots, tracker, hybrid]
