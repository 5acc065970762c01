# The large setting of Korla and Chilukuri (2019), which introduced T-Move. The
# paper gives no wired core, radio or share of producers, so those are ours.
# Ten minutes are counted.
format: 1
seed: 1
topology: {source: "cells:8x8", delay: 2ms}
mobility: {model: random-walk, nodes: 500, producers: 0.2, area: 250, speed: 10, range: 25, gap: 50ms}
consumers: {rate: 10, retries: 3}
catalog: {objects: 200, size: 4000, zipf: 1.25}
cache: {at: all, size: 100}
warmup: 120000
requests: 2400000
vary:
  mobility.scheme: [reannounce, map-me, t-move]
