format: 1
seed: 1
topology:
  source: "/experiments/names.txt"
  bandwidth: unlimited
  speed: 1
  queue: 1000
  loss: 0
origins: [a]
consumers:
  at: all
  each: 5
  rate: 4
  stride: 1
  timeout: 1s
  retries: 3
catalog:
  objects: 5000
  depth: 0
  branching: 10
  size: 1024
  sizes.distribution: constant
  sizes.deviation: 1024
  sizes.shape: 2
  sizes.max: 1073741824
  zipf: 0.8
  plateau: 0
  shift.every: never
  shift.share: 1
cache:
  at: all
  pending: 65536
  replacement: lru
  placement: everywhere
  probability: 0.2
  time_window: 10
  weights.popularity: 1
  weights.betweenness: 1
  weights.distance: 1
  demand.old: 0.5
  demand.new: 0.5
  demand.threshold: 10
  demand.period: 1s
  hedge: false
  hedge_deviations: 4
  ring.points: 256
  ring.timeout: 500ms
  ring.retry: 1s
consistency:
  scheme: none
  renew: 100
  popularity: known
  lease: 2s
  ttl: 1h
  table_size: 1048576
  table_expiry: 1h
  push: tree
faults:
  script: none
  rate: 0
  duration: 1s
  kinds: all
forwarding: best-route
warmup: 10
requests: 90
repeats: 3
vary:
  cache.size+topology.delay: [[5, 1ms], [10, 1s]]
