topology: {source: names.txt}
origins: [a]
warmup: 10
requests: 90
