# A large network, for measuring the simulator's time and memory. It is no
# built-in because it takes minutes. Add --jobs 1 to measure one run at a time.
format: 1
seed: 1
topology: {source: "scale-free:10000", delay: 2ms}
origins: random
consumers: {at: all, each: 1, rate: 1}
catalog: {objects: 100000000, size: 1024, zipf: 0.8}
updates: {distribution: uniform, mean: 5m}
cache: {at: all, size: 100, replacement: lru, placement: everywhere}
consistency: {renew: 1000, popularity: known}
warmup: 1000000
requests: 9000000
vary:
  consistency.scheme: [pior, strict]
