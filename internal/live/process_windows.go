package live

import "syscall"

// ownProcessGroup keeps Ctrl-C from a router. It stops when the parent does, and in good order.
func ownProcessGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
