# One cache with Wikipedia's update intervals, and those scaled down by tenths.
# Zheng et al. (IEEE TPDS 33(3), 2022), Figures 15 to 17.
format: 1
seed: 1
topology: {source: single, delay: 0s}
consumers: {at: all, each: 1, rate: 20}
catalog: {objects: 5000, size: 1024, zipf: 0.8}
updates: {distribution: normal}
cache: {size: 100, replacement: lru}
consistency: {renew: 20, popularity: known}
warmup: 10000
requests: 400000
vary:
  consistency.scheme: [reactive, remove, renew, optional-renew]
  updates.mean+updates.deviation: [[45547s, 2630s], [4554s, 262.9s], [455s, 26.3s], [45s, 2.6s]]
