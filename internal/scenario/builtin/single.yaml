# The one cache of the invalidation model of Zheng et al. (IEEE TPDS 33(3), 2022).
format: 1
seed: 1
topology: {source: single, delay: 0s}
consumers: {at: all, each: 1, rate: 20}
catalog: {objects: 5000, size: 1024, zipf: 0.8, plateau: 0}
updates: {distribution: exponential, mean: 10s}
cache: {at: all, size: 100, replacement: lru, placement: everywhere}
consistency: {scheme: optional-renew, renew: 20, popularity: known}
warmup: 100000
requests: 2400000 # enough to come within 0.003 of the long-run hit ratios
vary:
  consistency.scheme: [reactive, remove, renew, optional-renew]
