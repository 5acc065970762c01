package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"time"
)

// socketFile is a Unix listener that removes its file, unless another has taken its place.
type socketFile struct {
	*net.UnixListener
	path string
	file fs.FileInfo
}

func listenUnix(path string) (net.Listener, error) {
	if err := removeDeadSocket(path); err != nil {
		return nil, err
	}
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	if err != nil {
		return nil, err
	}
	file, err := os.Lstat(path)
	if err == nil {
		err = defaultPlaces().setMode(path)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	listener.SetUnlinkOnClose(false)
	return &socketFile{listener, path, file}, nil
}

func (s *socketFile) Close() error {
	var err error
	if file, statErr := os.Lstat(s.path); statErr == nil && os.SameFile(file, s.file) {
		err = os.Remove(s.path)
	}
	return errors.Join(err, s.UnixListener.Close())
}

// removeDeadSocket clears a path of a socket that nobody listens on, and of nothing else.
func removeDeadSocket(path string) error {
	file, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if file.Mode().Type() != fs.ModeSocket {
		return errors.New("a file that is not a socket is in the way")
	}
	conn, err := net.DialTimeout("unix", path, time.Second)
	switch {
	case err == nil:
		return errors.Join(errors.New("another program is listening there"), conn.Close())
	case errors.Is(err, errRefused):
		return os.Remove(path)
	}
	return fmt.Errorf("cannot tell whether the socket there is in use: %s", err.Error())
}
