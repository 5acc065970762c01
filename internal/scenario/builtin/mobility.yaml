# The small setting of Korla and Chilukuri (2019), which introduced T-Move. The
# paper gives no wired core, radio or share of producers, so those are ours.
# Ten minutes are counted.
format: 1
seed: 1
topology: {source: "cells:4x4", delay: 2ms}
mobility: {model: random-walk, nodes: 50, producers: 0.2, area: 50, speed: 1, range: 10, gap: 50ms}
consumers: {rate: 10, retries: 3}
catalog: {objects: 200, size: 4000, zipf: 1.25}
cache: {at: all, size: 100}
warmup: 24000
requests: 240000
vary:
  mobility.scheme: [reannounce, map-me, t-move]
