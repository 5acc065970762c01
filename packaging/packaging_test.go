package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/testenv"
)

func TestDebianVersion(t *testing.T) {
	for module, want := range map[string]string{
		"v1.2.3":      "1.2.3",
		"v1.2.3-rc.1": "1.2.3~rc.1",
		"(devel)":     "0.0.0~devel",
		"v0.0.0-20260102030405-abcdef012345+dirty": "0.0.0~20260102030405.abcdef012345+dirty",
	} {
		if got := debianVersion(module); got != want {
			t.Errorf("%s gave %s, want %s", module, got, want)
		}
	}
}

func smallPackage(t *testing.T) []byte {
	data, err := installedFiles(os.DirFS(".."), []byte("odd"))
	if err != nil {
		t.Fatal(err)
	}
	r := release{"1.2.3", "amd64", "Test <test@localhost>", time.Unix(1e9, 0)}
	var deb bytes.Buffer
	if err := writeDeb(&deb, controlFiles(r, data), data, r.time); err != nil {
		t.Fatal(err)
	}
	return deb.Bytes()
}

func TestDpkgReadsThePackage(t *testing.T) {
	dpkg, folder := testenv.Program(t, "dpkg-deb"), t.TempDir()
	deb, root := filepath.Join(folder, "freshet.deb"), filepath.Join(folder, "root")
	if err := os.WriteFile(deb, smallPackage(t), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command(dpkg, "--raw-extract", deb, root).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	for path, want := range map[string]string{
		"DEBIAN/control":                         "Version: 1.2.3\n",
		"DEBIAN/conffiles":                       "/etc/freshet/router.yaml\n",
		"usr/bin/freshet":                        "odd",
		"usr/lib/systemd/system/freshet.service": "\nProtectSystem=strict\n",
		docFolder + "copyright":                  "Apache License",
		docFolder + "operating.md":               "freshet status",
		completionPaths["bash"]:                  "__start_freshet",
		completionPaths["zsh"]:                   "#compdef freshet",
		completionPaths["fish"]:                  "complete -c freshet",
	} {
		if got, err := os.ReadFile(filepath.Join(root, path)); !strings.Contains(string(got), want) {
			t.Errorf("%s lacks %q (%v)", path, want, err)
		}
	}
	if _, err := daemon.LoadSettings(filepath.Join(root, "etc/freshet/router.yaml")); err != nil {
		t.Error(err)
	}
}
