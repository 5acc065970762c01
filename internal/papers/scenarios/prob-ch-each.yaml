# Placements on GEANT against the size of each cache.
# Qin, Yang and Liu (IEEE HotICN, 2018), Figures 5 to 7. The workload is ours.
format: 1
seed: 1
topology: {source: geant}
origins: [DE]
consumers: {at: all, each: 1, rate: 10}
catalog: {objects: 10000, size: 1024, zipf: 0.8}
cache: {replacement: lru}
warmup: 200000
requests: 50000
vary:
  cache.placement+cache.hedge: [[prob-ch, false], [hash, false], [prob-bp, false], [everywhere, false], [prob-ch, true]]
  cache.size: [1%, 2.5%, 5%, 10%]
