# PIOR against the cache size, with as many objects pushed as a cache holds.
# Kan, Zheng, Yang and Tan (IEEE Access, 2020), Figures 6b, 7b and 8b.
format: 1
seed: 1
topology: {source: abilene, delay: 2ms}
origins: [Seattle]
consumers: {at: all, each: 5, rate: 4}
catalog: {objects: 5000, size: 1024, zipf: 0.8}
updates: {distribution: uniform, mean: 30s}
cache: {size: 100, replacement: lru}
consistency: {renew: 100, popularity: known}
warmup: 60000
requests: 100000
vary:
  consistency.scheme: [pior, reactive, ttl, nocache]
  cache.size+consistency.renew: 50..150 step 25
