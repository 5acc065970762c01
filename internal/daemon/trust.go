package daemon

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"path/filepath"
	"strings"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const maxKeyFileSize = 64 << 10

// LoadOwner reads the public key of a prefix's owner from a PEM file. Errors are *textfile.Error.
func LoadOwner(prefix ndn.Name, path string) (ndn.Owner, error) {
	text, err := textfile.Read(path, maxKeyFileSize)
	if err != nil {
		return ndn.Owner{}, err
	}
	key, err := parsePublicKey(text)
	if err != nil {
		return ndn.Owner{}, &textfile.Error{File: path, Err: err}
	}
	return ndn.Owner{Prefix: prefix, Key: key}, nil
}

func parsePublicKey(text string) (ed25519.PublicKey, error) {
	if block, rest := pem.Decode([]byte(text)); block != nil {
		if strings.Contains(block.Type, "PRIVATE") {
			return nil, errors.New("this is a private key; a router needs only the public.pem beside it")
		}
		if second, _ := pem.Decode(rest); second != nil {
			return nil, errors.New("it holds more than one key; give each a file of its own")
		}
		parsed, _ := x509.ParsePKIXPublicKey(block.Bytes)
		if key, ok := parsed.(ed25519.PublicKey); ok {
			return key, nil
		}
	}
	return nil, errors.New("expected an Ed25519 public key in PEM, such as public.pem in an origin's folder")
}

// keyFile is an entry of a configuration's trust list, before its file is read.
type keyFile struct {
	prefix ndn.Name
	path   string
	place  yamlfile.Place
}

func (s *Settings) addKeyFile(node *yamlfile.Node) error {
	f := keyFile{place: node.Place}
	if node.Kind != yamlfile.Mapping {
		return node.Place.Errorf("expected a prefix and a key file, as in {prefix: /news, key: news/public.pem}")
	}
	err := keys{
		"prefix": scalar(&f.prefix, ndn.ParseName),
		"key":    scalar(&f.path, func(path string) (string, error) { return path, nil }),
	}.setWith("prefix", node)
	if err == nil && f.path == "" {
		err = node.Place.Errorf("key is missing")
	}
	s.keyFiles = append(s.keyFiles, f)
	return err
}

// loadKeyFiles takes relative paths to start in a folder.
func (s *Settings) loadKeyFiles(folder string) error {
	for _, f := range s.keyFiles {
		if !filepath.IsAbs(f.path) {
			f.path = filepath.Join(folder, f.path)
		}
		owner, err := LoadOwner(f.prefix, f.path)
		if err != nil {
			return f.place.Errorf("%w", err)
		}
		s.Core.Trust = append(s.Core.Trust, owner)
	}
	s.keyFiles = nil
	return nil
}
