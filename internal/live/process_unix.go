//go:build unix

package live

import "syscall"

// ownProcessGroup keeps signals for the parent's group, such as Ctrl-C, from a
// router. It stops when the parent does, and in good order.
func ownProcessGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
