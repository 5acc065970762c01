format: 1
vary:
  consistency.scheme: [pior]
