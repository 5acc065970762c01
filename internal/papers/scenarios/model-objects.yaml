# Hits of each object in one cache, by scheme and distribution of intervals.
# Zheng et al. (IEEE TPDS 33(3), 2022), Figures 5 to 7.
format: 1
seed: 1
topology: {source: single, delay: 0s}
consumers: {at: all, each: 1, rate: 20}
catalog: {objects: 5000, size: 1024, zipf: 0.8}
updates: {distribution: exponential, mean: 10s}
cache: {size: 100, replacement: lru}
consistency: {renew: 20, popularity: known}
warmup: 20000
requests: 1000000
vary:
  consistency.scheme: [reactive, remove, renew, optional-renew, none]
  updates.distribution: [constant, uniform, exponential]
