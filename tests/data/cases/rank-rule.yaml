runs: 5
scenario:
  warmup: 60 min
  slots: 30 min
  topology: {kind: explicit, links: [[0,1],[1,2],[2,3],[3,4],[0,5],[5,6],[6,7],[7,8],[8,9],[9,4]]}
  routing: rpl
  schedule: {kind: orchestra, rule: link}
  selector: blind
  mac: {retries: 15}
  traffic: {kind: periodic, period: 10 s, payload: 20, sources: [4]}
variants:
  bad-from-start: {events: [{at: 0, link: [0,1], pdr: 0.65}, {at: 0, link: [1,2], pdr: 0.65}, {at: 0, link: [2,3], pdr: 0.65}]}
  bad-from-20min: {events: [{at: 20 min, link: [0,1], pdr: 0.65}, {at: 20 min, link: [1,2], pdr: 0.65}, {at: 20 min, link: [2,3], pdr: 0.65}]}
