# Every key of format 1. Later versions must go on reading
# this file to the same values, so it is never edited.
format: 1
seed: 7
topology: {source: format1.csv, delay: 5ms, bandwidth: 100Mbps, queue: 50, loss: 0.01}
origins: [Oslo, New York]
consumers: {at: "007", each: 2, rate: 0.5, timeout: 2s, retries: 1}
catalog: {objects: 1e6, size: 4kB, zipf: 1.1, plateau: 3}
updates: {distribution: normal, mean: 1m30s, deviation: 4s}
cache:
  at:
    - 007
    - Oslo
  size: 1_000
  replacement: fifo
  placement: everywhere
consistency: {scheme: ttl, renew: 9, popularity: known, ttl: 20s, table_size: 64, table_expiry: 10m, push: path}
forwarding: multicast
warmup: 10
requests: 20
vary:
  seed: [7, 8]
