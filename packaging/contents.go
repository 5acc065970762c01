package main

import (
	"bytes"
	"crypto/md5"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/freshet-ndn/freshet/internal/cli"
)

//go:embed files
var embedded embed.FS

const (
	docFolder       = "usr/share/doc/freshet/"
	controlTemplate = `Package: freshet
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Depends: passwd
Section: net
Priority: optional
Description: Named Data Networking cache for content that changes
 An NDN router whose caches never answer with an old version, with an origin
 server, an HTTP gateway and a simulator.
`
)

// completionPaths says where each shell looks.
var completionPaths = map[string]string{
	"bash": "usr/share/bash-completion/completions/freshet",
	"fish": "usr/share/fish/vendor_completions.d/freshet.fish",
	"zsh":  "usr/share/zsh/vendor-completions/_freshet",
}

func own(name string) []byte {
	content, err := embedded.ReadFile("files/" + name)
	if err != nil {
		panic(err)
	}
	return content
}

func unit(name string) file {
	return file{"usr/lib/systemd/system/" + name, 0o644, bytes.Replace(own(name), []byte("@SANDBOX@"), own("sandbox.conf"), 1)}
}

func installedFiles(clone fs.FS, program []byte) ([]file, error) {
	licence, err := fs.ReadFile(clone, "LICENSE")
	if err != nil {
		return nil, err
	}
	files := []file{
		{"usr/bin/freshet", 0o755, program},
		{"etc/freshet/router.yaml", 0o644, own("router.yaml")},
		{docFolder + "copyright", 0o644, licence},
		unit("freshet.service"),
		unit("freshet-origin@.service"),
	}
	for shell, place := range completionPaths {
		script, err := cli.CompletionScript(shell)
		if err != nil {
			return nil, err
		}
		files = append(files, file{place, 0o644, script})
	}
	pages, _ := fs.Glob(clone, "docs/*.md") // the pattern is valid
	for _, page := range pages {
		text, err := fs.ReadFile(clone, page)
		if err != nil {
			return nil, err
		}
		files = append(files, file{docFolder + path.Base(page), 0o644, text})
	}
	slices.SortFunc(files, func(a, b file) int { return strings.Compare(a.path, b.path) })
	return files, nil
}

func controlFiles(r release, data []file) []file {
	var sums, conffiles []byte
	kibibytes := 0
	for _, f := range data {
		kibibytes += (len(f.content) + 1023) / 1024
		if strings.HasPrefix(f.path, "etc/") {
			conffiles = fmt.Appendf(conffiles, "/%s\n", f.path)
		} else {
			sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(f.content), f.path)
		}
	}
	return []file{
		{"control", 0o644, fmt.Appendf(nil, controlTemplate, r.version, r.arch, r.maintainer, kibibytes)},
		{"conffiles", 0o644, conffiles},
		{"md5sums", 0o644, sums},
		{"postinst", 0o755, own("postinst")},
		{"prerm", 0o755, own("prerm")},
		{"postrm", 0o755, own("postrm")},
	}
}
