# The comparison of Qin, Yang and Liu (IEEE HotICN, 2018), which introduced
# Prob-CH. The paper gives no workload, so that is ours. Each cache holds 1% of
# the catalogue, the least of the paper's sizes. Delays follow from distance.
format: 1
seed: 1
topology: {source: geant}
origins: [DE]
consumers: {at: all, each: 1, rate: 10}
catalog: {objects: 10000, size: 1024, zipf: 0.8, plateau: 0}
cache: {at: all, size: 1%, replacement: lru, placement: prob-ch}
warmup: 200000
requests: 200000
vary:
  cache.placement: [everywhere, prob-bp, hash, prob-ch]
