package writeapi

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
)

const (
	socketFile = "origin.sock"
	// maxSocketPath is macOS's limit, the smallest among the supported systems.
	maxSocketPath = 103
)

type listener struct {
	*net.UnixListener
	path string
}

func (l listener) Close() error { return errors.Join(os.Remove(l.path), l.UnixListener.Close()) }

// Listen opens the socket in an origin's folder, for this user alone. The caller
// holds the folder's lock, so a socket already there is a dead one.
func Listen(dir string) (net.Listener, error) {
	l := listener{path: filepath.Join(dir, socketFile)}
	if file, err := os.Lstat(l.path); err == nil && file.Mode().Type() == fs.ModeSocket {
		_ = os.Remove(l.path) // if it stays, listening says so
	}
	err := withShortPath(dir, func(path string) (err error) {
		l.UnixListener, err = net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot make %s: %w", l.path, err)
	}
	l.SetUnlinkOnClose(false)
	if err := os.Chmod(l.path, 0o600); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// withShortPath lends a path to the folder's socket that fits a socket address:
// if need be, one through a link in a private temporary folder.
func withShortPath(dir string, use func(path string) error) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if path := filepath.Join(dir, socketFile); len(path) <= maxSocketPath {
		return use(path)
	}
	parent := os.TempDir()
	if len(parent) > maxSocketPath/2 && runtime.GOOS != "windows" {
		parent = "/tmp"
	}
	private, err := os.MkdirTemp(parent, "freshet")
	if err != nil {
		return err
	}
	defer os.Remove(private)
	link := filepath.Join(private, "d")
	if err := os.Symlink(dir, link); err != nil {
		return err
	}
	defer os.Remove(link)
	return use(filepath.Join(link, socketFile))
}
