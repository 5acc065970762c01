//go:build unix

package main

import (
	"runtime"
	"strconv"
	"syscall"
)

const programSuffix = ""

// peakMegabytes is the most memory that an ended process had resident, or zero for unknown.
func (p *process) peakMegabytes() float64 {
	peak := float64(p.cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	// Linux starts a child's count at its parent's, so a peak no greater than ours may be ours.
	if ours, err := strconv.ParseFloat(firstMatch("/proc/self/status", `VmHWM:\s*(\d+)`), 64); err == nil && peak <= ours*1024 {
		return 0
	}
	return peak / 1e6
}
