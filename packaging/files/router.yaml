# Every key: /usr/share/doc/freshet/operating.md. Apply with: systemctl reload freshet
format: 1
listen:
  - unix:///run/nfd/nfd.sock
cache: {size: 65536, bytes: 256MiB}
# http: 8080
# connect:
#   - {uri: "tcp://core.example:6363", routes: [/news]}
