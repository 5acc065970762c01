package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"time"
)

// file is a member of a package, by its path from the root.
type file struct {
	path    string
	mode    int64
	content []byte
}

// writeDeb writes the ar archive that deb(5) describes.
func writeDeb(w io.Writer, control, data []file, modified time.Time) error {
	controlTar, controlErr := tarball(control, modified)
	dataTar, dataErr := tarball(data, modified)
	if err := errors.Join(controlErr, dataErr); err != nil {
		return err
	}
	archive := []byte("!<arch>\n")
	for _, m := range []file{{"debian-binary", 0o644, []byte("2.0\n")}, {"control.tar.gz", 0o644, controlTar}, {"data.tar.gz", 0o644, dataTar}} {
		archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n%s", m.path, modified.Unix(), 0, 0, m.mode, len(m.content), m.content)
		if len(m.content)%2 == 1 {
			archive = append(archive, '\n')
		}
	}
	_, err := w.Write(archive)
	return err
}

// tarball holds files and the folders above them, all owned by root.
func tarball(files []file, modified time.Time) ([]byte, error) {
	members := map[string]file{"./": {mode: 0o755}}
	for _, f := range files {
		members["./"+f.path] = f
		for folder := path.Dir(f.path); folder != "."; folder = path.Dir(folder) {
			members["./"+folder+"/"] = file{mode: 0o755}
		}
	}
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	archive := tar.NewWriter(zipper)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		f := members[name]
		// A name that ends in a slash makes a folder.
		header := tar.Header{Name: name, Mode: f.mode, Size: int64(len(f.content)), ModTime: modified, Uname: "root", Gname: "root", Format: tar.FormatGNU}
		if err := archive.WriteHeader(&header); err != nil {
			return nil, err
		}
		if _, err := archive.Write(f.content); err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), zipper.Close())
	return packed.Bytes(), err
}
