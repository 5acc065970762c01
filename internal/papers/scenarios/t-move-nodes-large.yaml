# T-Move against the number of nodes, in the large area.
# Korla and Chilukuri (2019), Figure 5b. The wired core and the radio are ours.
format: 1
seed: 1
topology: {source: "cells:8x8", delay: 2ms}
mobility: {model: random-walk, nodes: 500, area: 250, speed: 10, range: 25, producers: 0.2, gap: 50ms}
consumers: {rate: 10, retries: 3}
catalog: {objects: 200, size: 4000, zipf: 1.25}
cache: {size: 100}
warmup: 120000
requests: 120000
vary:
  mobility.scheme+cache.replacement: [[t-move, trendiness], [reannounce, fifo], [t-move, lru]]
  mobility.nodes: [100, 200, 350, 500]
