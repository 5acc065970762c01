package store

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

const tokenFile = "token"

// TokenFile returns the path of the folder's bearer token, which it makes if there is none.
func (s *Store) TokenFile() (string, error) {
	path := filepath.Join(s.dir, tokenFile)
	_, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = writeFile(path, []byte(rand.Text()+"\n"), 0o600)
	}
	return path, err
}
