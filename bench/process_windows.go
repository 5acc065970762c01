package main

const programSuffix = ".exe"

// peakMegabytes is zero, for unknown: Go reports no memory figure for an ended process here.
func (*process) peakMegabytes() float64 { return 0 }
