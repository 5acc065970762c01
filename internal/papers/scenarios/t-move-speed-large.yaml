# T-Move against the speed of the nodes, in the large area.
# Korla and Chilukuri (2019), Figures 6b and 7. The wired core and the radio are ours.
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
  mobility.scheme+cache.replacement+cache.size:
    - [t-move, trendiness, 100]
    - [reannounce, fifo, 100]
    - [t-move, lru, 100]
    - [map-me, lru, 0]
    - [map-me, lru, 100]
  mobility.speed: [1, 5, 10, 20]
