# Two origins, so that Interests cross links in both directions.
format: 1
topology: {source: ring.txt, delay: 1ms}
origins: [a, c]
consumers: {at: all, each: 2, rate: 30, timeout: 10s}
catalog: {objects: 200, zipf: 0.8}
updates: {mean: 1s}
cache: {size: 30}
consistency: {renew: 15}
warmup: 250
requests: 750
