# What each stack sets, in a campaign's own keys. docs/stacks.md has the sources.
plain: {}

contiki-ng:
  headers: &contiki-headers
    kind: 6lowpan
    addresses: long
    context_byte: true
    common_bytes: 1
    reassembly_buffers: 2
    gateway_buffers: 2
    reassembly_timeout: 0.5
    lazy_timeout: true
  schedule: &contiki-schedule {kind: minimal, hopping: [15, 25, 26, 20]}
  routing:
    kind: rpl
    mode: non-storing
    repair: silent
    drop_loops: false
    hop_limit: 64
    first_dis: 30
    hurry_daos: false
  sync: &scanning {kind: beacons, start: scanning}
  mac: &contiki-mac {retries: 7, queue: 8, neighbor_queue: 7, control_queue: 0, feedback: in-band}
  selector: blind

contiki-ng-classic:
  headers: *contiki-headers
  schedule: *contiki-schedule
  routing:
    kind: rpl
    mode: storing
    dio_redundancy: 10
    etx_limit: 8
    switch_threshold: 96
    patience: 0
    advertise_moves: true
    hop_limit: 64
    first_dis: 60
    dis_period: 60
    probing_period: 60
    probe_fresh: true
    await_probes: false
    dao_ack: false
    dao_each_dio: true
    hurry_daos: false
    dao_dodag_id: true
  sync: *scanning
  mac: *contiki-mac
  selector: blind

6tisch:
  headers: {kind: 6lowpan, rpl_headers: compressed, short_ports: true, fragments: forward}
  security: {kind: link, join: true}
  schedule: {kind: msf}
  routing: {kind: rpl, mode: non-storing, objective: of0, hop_limit: 64}
  sync: {kind: beacons, start: scanning, keep_alive: 10}
  mac: {retries: 5, queue: 10, max_be: 7, feedback: in-band}
  selector: blind

tsch-sim:
  headers:
    kind: 6lowpan
    rpl_headers: compressed
    short_ports: true
    reassembly_buffers: 1000
    reassembly_timeout: 8
  schedule: {kind: orchestra, hopping: [15, 25, 26, 20]}
  routing:
    kind: rpl
    min_hop_rank_increase: 256
    repair: silent
    drop_loops: false
    dis_period: 22.5
    probing_period: 67.5
    dao_delay: 3
    hurry_daos: false
  sync: {kind: beacons, start: scanning, drift: 0, keep_alive: 60}
  mac: {retries: 7, queue: 1000, neighbor_queue: 16, control_queue: 0, count_yielded: false}
  selector: blind
