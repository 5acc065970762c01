# The experiment of Kan, Zheng, Yang and Tan (IEEE Access, 2020), which
# introduced PIOR. The origin is at Seattle, the default.
format: 1
seed: 1
topology: {source: abilene, delay: 2ms}
consumers: {at: all, each: 5, rate: 4}
catalog: {objects: 5000, size: 1024, zipf: 0.8, plateau: 0}
updates: {distribution: uniform, mean: 30s}
cache: {at: all, size: 100, replacement: lru, placement: everywhere}
consistency: {scheme: pior, renew: 100, popularity: known}
warmup: 100000
requests: 400000
vary:
  consistency.scheme: [nocache, ttl, reactive, pior, strict]
