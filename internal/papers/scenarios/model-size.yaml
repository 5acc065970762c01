# One cache against its size.
# Zheng et al. (IEEE TPDS 33(3), 2022), Figures 9 and 11.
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
  cache.size: [25, 50, 100, 150, 200, 300, 400, 500]
