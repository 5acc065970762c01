//go:build unix

package main

import (
	"runtime"
	"syscall"
)

const programSuffix = ""

// peakMegabytes is the most memory that an ended process had resident.
func (p *process) peakMegabytes() float64 {
	peak := float64(p.cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return peak / 1e6
}
