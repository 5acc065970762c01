# T-Move against the speed of the nodes, in the small area.
# Korla and Chilukuri (2019), Figures 6a and 7. The wired core and the radio are ours.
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
  mobility.scheme+cache.replacement+cache.size:
    - [t-move, trendiness, 100]
    - [reannounce, fifo, 100]
    - [t-move, lru, 100]
    - [map-me, lru, 0]
    - [map-me, lru, 100]
  mobility.speed: [1, 5, 10, 20]
