# T-Move against the number of nodes, in the small area.
# Korla and Chilukuri (2019), Figure 5a. The wired core and the radio are ours.
format: 1
seed: 1
topology: {source: "cells:4x4", delay: 2ms}
mobility: {model: random-walk, nodes: 50, area: 50, speed: 1, range: 10, producers: 0.2, gap: 50ms}
consumers: {rate: 10, retries: 3}
catalog: {objects: 200, size: 4000, zipf: 1.25}
cache: {size: 100}
warmup: 24000
requests: 120000
repeats: 3
vary:
  mobility.scheme+cache.replacement: [[t-move, trendiness], [reannounce, fifo], [t-move, lru]]
  mobility.nodes: [20, 50, 75, 100]
