package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

const socketName = "nfd.sock"

// socketPlaces are the folders where a default socket may be.
type socketPlaces struct {
	// system is NFD's, for every user, or empty. The user's own are in order of preference.
	system string
	user   []string
}

func defaultPlaces() (places socketPlaces) {
	switch runtime.GOOS {
	case "linux":
		places.system = "/run/nfd"
	case "windows":
	default:
		places.system = "/var/run/nfd"
	}
	// The shared temporary folder will not do: anyone could put a socket there first.
	if folder := os.Getenv("XDG_RUNTIME_DIR"); filepath.IsAbs(folder) {
		places.user = append(places.user, filepath.Join(folder, "freshet"))
	}
	if folder, err := os.UserCacheDir(); err == nil {
		places.user = append(places.user, filepath.Join(folder, "freshet"))
	}
	return places
}

// DefaultSocket returns the URI where a router listens unless told otherwise, and makes its
// folder. That is NFD's socket if this user may make it and no program is listening there,
// and otherwise one in the user's runtime folder.
func DefaultSocket() (string, error) { return defaultPlaces().choose() }

func (p socketPlaces) choose() (string, error) {
	system := filepath.Join(p.system, socketName)
	if p.system != "" && makeWritable(p.system, 0o755) == nil && isVacant(system) {
		return "unix://" + system, nil
	}
	failures := []error{errors.New("found no folder for the default socket")}
	for _, folder := range p.user {
		err := makeWritable(folder, 0o700)
		if err == nil {
			return "unix://" + filepath.Join(folder, socketName), nil
		}
		failures = append(failures, err)
	}
	return "", errors.Join(failures...)
}

// isVacant reports whether a path holds nothing, or a socket that nobody listens on.
func isVacant(path string) bool {
	conn, err := net.DialTimeout("unix", path, time.Second)
	if err == nil {
		_ = conn.Close()
	}
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, errRefused)
}

// setMode opens NFD's socket to every user, as NFD does, and keeps a user's own to that
// user. Any other is left as the umask made it.
func (p socketPlaces) setMode(path string) error {
	switch folder := filepath.Dir(path); {
	case filepath.Base(path) != socketName:
	case folder == p.system:
		return os.Chmod(path, 0o666)
	case slices.Contains(p.user, folder):
		return os.Chmod(path, 0o600)
	}
	return nil
}

// makeWritable gives a folder that it has to make its mode, whatever the umask.
func makeWritable(folder string, mode fs.FileMode) error {
	if _, err := os.Stat(folder); err != nil {
		if err := os.MkdirAll(folder, mode); err != nil {
			return err
		}
		return os.Chmod(folder, mode)
	}
	probe, err := os.MkdirTemp(folder, ".probe")
	if err != nil {
		return err
	}
	return os.Remove(probe)
}

// FindRouter returns the URI of this host's router: NDN_CLIENT_TRANSPORT if that
// is set, and otherwise the first of DefaultSocket's places where one listens.
func FindRouter() (string, error) {
	uri := strings.TrimSpace(os.Getenv("NDN_CLIENT_TRANSPORT"))
	if uri == "" {
		return firstLiveSocket(defaultPlaces().searchOrder())
	}
	if err := (Endpoint{URI: uri}).Validate(); err != nil {
		return "", fmt.Errorf("NDN_CLIENT_TRANSPORT %w", err)
	}
	return uri, nil
}

// searchOrder has the user's folders first, or a router started beside NFD would never be found.
func (p socketPlaces) searchOrder() []string {
	if p.system == "" {
		return p.user
	}
	return append(slices.Clone(p.user), p.system)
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
