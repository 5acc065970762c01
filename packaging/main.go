// Packaging builds Freshet's Debian package, with Go alone. Run it in the root of a clone:
//
//	go run ./packaging [-arch arm64] [-out DIR]
package main

import (
	"bytes"
	"cmp"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// debianArch gives Debian's name for each of Go's architectures.
var debianArch = map[string]string{"amd64": "amd64", "arm64": "arm64", "ppc64le": "ppc64el", "riscv64": "riscv64", "s390x": "s390x"}

// release is what a package says of itself.
type release struct {
	version, arch, maintainer string
	time                      time.Time
}

func main() {
	arch := flag.String("arch", runtime.GOARCH, "build for this `GOARCH`")
	out := flag.String("out", "dist", "write the package into `DIR`")
	maintainer := flag.String("maintainer", "Freshet project <freshet@localhost>", "the package's maintainer, as `NAME <ADDRESS>`")
	flag.Parse()
	path, err := build(*arch, *out, *maintainer)
	if err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
	fmt.Println(path)
}

func build(arch, out, maintainer string) (string, error) {
	switch {
	case flag.NArg() > 0:
		return "", fmt.Errorf("unexpected argument %q", flag.Arg(0))
	case debianArch[arch] == "":
		return "", fmt.Errorf("-arch %q: choose from amd64, arm64, ppc64le, riscv64, s390x", arch)
	case strings.ContainsAny(maintainer, "\r\n"):
		return "", errors.New("-maintainer must be one line")
	}
	program, err := compile(arch)
	if err != nil {
		return "", err
	}
	r, err := releaseOf(program)
	if err != nil {
		return "", err
	}
	r.arch, r.maintainer = debianArch[arch], maintainer
	data, err := installedFiles(os.DirFS("."), program)
	if err != nil {
		return "", err
	}
	var deb bytes.Buffer
	if err := writeDeb(&deb, controlFiles(r, data), data, r.time); err != nil {
		return "", err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return "", err
	}
	path := filepath.Join(out, fmt.Sprintf("freshet_%s_%s.deb", r.version, r.arch))
	return path, os.WriteFile(path, deb.Bytes(), 0o644)
}

// compile returns the program, static and stamped with its commit.
func compile(arch string) ([]byte, error) {
	folder, err := os.MkdirTemp("", "freshet-package")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "freshet")
	cmd := exec.Command("go", "build", "-buildvcs=true", "-trimpath", "-ldflags=-s", "-o", path, "./cmd/freshet")
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+arch), os.Stderr
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("go build, which must run in the root of a clone: %w", err)
	}
	return os.ReadFile(path)
}

// releaseOf takes the version that the program prints, and its commit's time, so that a commit always gives the same package.
func releaseOf(program []byte) (r release, err error) {
	info, err := buildinfo.Read(bytes.NewReader(program))
	if err != nil {
		return r, err
	}
	r.version, r.time = debianVersion(info.Main.Version), time.Unix(0, 0)
	for _, setting := range info.Settings {
		if setting.Key == "vcs.time" {
			r.time, err = time.Parse(time.RFC3339, setting.Value)
		}
	}
	return r, err
}

var moduleVersion = regexp.MustCompile(`^v(\d+\.\d+\.\d+.*)$`)

// debianVersion keeps Go's order, in which a pre-release comes before its release.
func debianVersion(module string) string {
	var version string
	if match := moduleVersion.FindStringSubmatch(module); match != nil {
		version = strings.ReplaceAll(strings.Replace(match[1], "-", "~", 1), "-", ".")
	}
	return cmp.Or(version, "0.0.0~devel")
}
