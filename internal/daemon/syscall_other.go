//go:build unix && !linux

package daemon

import "golang.org/x/sys/unix"

func readSocket(fd uintptr, b []byte) (int, error) { return unix.Read(int(fd), b) }

func writeSocket(fd uintptr, b []byte) (int, error) { return unix.Write(int(fd), b) }
