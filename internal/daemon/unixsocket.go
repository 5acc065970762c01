package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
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

// DefaultSocket returns the URI where a router listens unless told otherwise, and
// makes its folder. That is NFD's socket if this user may make it, and otherwise
// one in the user's runtime folder.
func DefaultSocket() (string, error) { return socketInFirstWritable(socketFolders()) }

// FindRouter returns the URI of this host's router: NDN_CLIENT_TRANSPORT if that
// is set, and otherwise the first of DefaultSocket's places where one listens.
func FindRouter() (string, error) {
	uri := strings.TrimSpace(os.Getenv("NDN_CLIENT_TRANSPORT"))
	if uri == "" {
		return firstLiveSocket(socketFolders())
	}
	if err := (Endpoint{URI: uri}).Validate(); err != nil {
		return "", fmt.Errorf("NDN_CLIENT_TRANSPORT %w", err)
	}
	return uri, nil
}

// firstLiveSocket passes over the file that a killed router left. If all are
// dead it returns the first, as that router may be about to come back.
func firstLiveSocket(folders []string) (string, error) {
	var paths, dead []string
	for _, folder := range folders {
		path := filepath.Join(folder, socketName)
		paths = append(paths, path)
		if file, err := os.Stat(path); err != nil || file.Mode().Type() != fs.ModeSocket {
			continue
		}
		if conn, err := net.DialTimeout("unix", path, time.Second); err == nil {
			return "unix://" + path, conn.Close()
		}
		dead = append(dead, path)
	}
	if len(dead) > 0 {
		return "unix://" + dead[0], nil
	}
	return "", fmt.Errorf("found no router: NDN_CLIENT_TRANSPORT is not set, and there is no socket at %s", strings.Join(paths, " or "))
}

const socketName = "nfd.sock"

func socketFolders() []string {
	var folders []string
	switch runtime.GOOS {
	case "linux":
		folders = append(folders, "/run/nfd")
	case "windows":
	default:
		folders = append(folders, "/var/run/nfd")
	}
	// The shared temporary folder will not do: anyone could put a socket there first.
	if folder := os.Getenv("XDG_RUNTIME_DIR"); filepath.IsAbs(folder) {
		folders = append(folders, filepath.Join(folder, "freshet"))
	}
	if folder, err := os.UserCacheDir(); err == nil {
		folders = append(folders, filepath.Join(folder, "freshet"))
	}
	return folders
}

func socketInFirstWritable(folders []string) (string, error) {
	var failures []error
	for _, folder := range folders {
		err := makeWritable(folder)
		if err == nil {
			return "unix://" + filepath.Join(folder, socketName), nil
		}
		failures = append(failures, err)
	}
	return "", errors.Join(errors.New("found no folder for the default socket"), errors.Join(failures...))
}

func makeWritable(folder string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	probe, err := os.MkdirTemp(folder, ".probe")
	if err != nil {
		return err
	}
	return os.Remove(probe)
}
