# One cache against the mean update interval.
# Zheng et al. (IEEE TPDS 33(3), 2022), Figures 8 and 10.
format: 1
seed: 1
topology: {source: single, delay: 0s}
consumers: {at: all, each: 1, rate: 20}
catalog: {objects: 5000, size: 1024, zipf: 0.8}
updates: {distribution: exponential, mean: 10s}
cache: {size: 100, replacement: lru}
consistency: {renew: 20, popularity: known}
warmup: 10000
requests: 250000
vary:
  consistency.scheme: [reactive, remove, renew, optional-renew]
  updates.mean: [1s, 2s, 3s, 4s, 5s, 6s, 8s, 10s, 20s, 50s, 100s]
