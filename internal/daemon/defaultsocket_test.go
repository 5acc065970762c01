//go:build unix

package daemon

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestTheDefaultSocketIsNFDsOnlyIfThatCanBeMade(t *testing.T) {
	root := filepath.Dir(socketPath(t))
	places := socketPlaces{system: filepath.Join(root, "nfd"), user: []string{filepath.Join(root, "user")}}
	start := func(places socketPlaces, folder string, wantFolder, wantSocket fs.FileMode) {
		t.Helper()
		path := filepath.Join(folder, socketName)
		if uri, err := places.choose(); uri != "unix://"+path {
			t.Fatalf("chose %q, %v; want %s", uri, err, path)
		}
		listener, err := listenUnix(path)
		must(t, err)
		t.Cleanup(func() { _ = listener.Close() })
		must(t, places.setMode(path))
		for file, want := range map[string]fs.FileMode{folder: wantFolder, path: wantSocket} {
			info, err := os.Stat(file)
			if must(t, err); info.Mode().Perm() != want {
				t.Errorf("%s has mode %v, want %v", file, info.Mode(), want)
			}
		}
		conn, found, err := places.dial(t.Context())
		if must(t, err); found.name != path {
			t.Errorf("commands find %v, want %s", found, path)
		}
		must(t, conn.Close())
	}
	start(places, places.system, 0o755, 0o666)
	start(places, places.user[0], 0o700, 0o600)
	if _, err := listenUnix(filepath.Join(places.user[0], socketName)); err == nil {
		t.Error("a third router took the second's socket")
	}

	must(t, os.WriteFile(filepath.Join(root, "file"), nil, 0o600))
	places = socketPlaces{system: filepath.Join(root, "file", "nfd"), user: []string{filepath.Join(root, "other")}}
	start(places, places.user[0], 0o700, 0o600)
}
