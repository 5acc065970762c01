# Every key of format 1. Later versions must go on reading this file as it is.
format: 1
listen:
  - unix:///tmp/freshet.sock
  - {uri: "udp://127.0.0.1:6363", mtu: 1200}
connect:
  - uri: tcp://127.0.0.1:7000
    non-local: true
    routes:
      - /news
      - {prefix: /, cost: 10}
    delay: 2ms
    bandwidth: 1.5Mbps
    queue: 100
    loss: 0.01
    seed: 7
multicast: [/chat]
cache: {size: 1000, replacement: fifo, placement: everywhere}
limits:
  pending: 500
  faces: 20
  udp-faces: 10
  udp-idle: 2m
  queue-bytes: 1000000
log-level: warn
