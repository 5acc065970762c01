package daemon

import (
	"cmp"
	"context"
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
	return IsAbsent(err)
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

// LocalRouter is this host's router: NDN_CLIENT_TRANSPORT if that is set, and otherwise the
// first of DefaultSocket's places where one listens. That is found only on dialling, as a
// router may be starting. A face then keeps to the place that it found.
func LocalRouter() (Endpoint, error) {
	endpoint := Endpoint{URI: strings.TrimSpace(os.Getenv("NDN_CLIENT_TRANSPORT"))}
	if endpoint.URI == "" {
		return defaultPlaces().endpoint(), nil
	}
	if err := endpoint.Validate(); err != nil {
		return Endpoint{}, fmt.Errorf("NDN_CLIENT_TRANSPORT %w", err)
	}
	return endpoint, nil
}

func (p socketPlaces) endpoint() Endpoint { return Endpoint{URI: "the default socket", search: &p} }

// searchOrder has the user's folders first, or a router started beside NFD would never be found.
func (p socketPlaces) searchOrder() []string {
	if p.system == "" {
		return p.user
	}
	return append(slices.Clone(p.user), p.system)
}

// dial connects to the first place where a router listens.
func (p socketPlaces) dial(ctx context.Context) (net.Conn, address, error) {
	var paths []string
	var obstacle error
	for _, folder := range p.searchOrder() {
		a := address{"unix", filepath.Join(folder, socketName)}
		conn, err := a.dial(ctx)
		if err == nil {
			return conn, a, nil
		}
		if paths = append(paths, a.name); !IsAbsent(err) {
			obstacle = cmp.Or(obstacle, err)
		}
	}
	return nil, address{}, cmp.Or(obstacle, fmt.Errorf("nothing listens at %s", cmp.Or(strings.Join(paths, " or "), "any known place")))
}

// IsAbsent reports whether dialling failed because nothing listens there.
func IsAbsent(err error) bool { return errors.Is(err, fs.ErrNotExist) || errors.Is(err, errRefused) }
