# Optional renewal against the number of objects pushed.
# Zheng et al. (IEEE TPDS 33(3), 2022), Figures 12 and 13. Its equation 32 puts
# M_p0 at 71, 189 and 300 for the three larger caches.
format: 1
seed: 1
topology: {source: single, delay: 0s}
consumers: {at: all, each: 1, rate: 20}
catalog: {objects: 5000, size: 1024, zipf: 0.8}
updates: {distribution: exponential, mean: 10s}
cache: {size: 100, replacement: lru}
consistency: {scheme: optional-renew, popularity: known}
warmup: 20000
requests: 250000
vary:
  cache.size+consistency.renew: [
    [100, 0], [100, 10], [100, 20], [100, 40], [100, 60], [100, 80], [100, 100],
    [200, 0], [200, 20], [200, 40], [200, 71], [200, 80], [200, 120], [200, 160], [200, 200],
    [300, 0], [300, 30], [300, 60], [300, 120], [300, 180], [300, 189], [300, 240], [300, 300],
    [400, 0], [400, 40], [400, 80], [400, 160], [400, 240], [400, 300], [400, 320], [400, 400]]
