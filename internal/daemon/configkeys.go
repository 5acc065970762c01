package daemon

import (
	"path/filepath"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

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
		"key":    scalar(&f.path, parsePath),
	}.setWith("prefix", node)
	if err == nil && f.path == "" {
		err = node.Place.Errorf("key is missing")
	}
	s.keyFiles = append(s.keyFiles, f)
	return err
}

func (s *Settings) loadKeyFiles(folder string) error {
	for _, f := range s.keyFiles {
		key, err := LoadPublicKey(within(folder, f.path))
		if err != nil {
			return f.place.Errorf("%w", err)
		}
		s.Core.Trust = append(s.Core.Trust, ndn.Owner{Prefix: f.prefix, Key: key})
	}
	s.keyFiles = nil
	return nil
}

// credentialFiles is a configuration's tls section, before its files are read.
type credentialFiles struct {
	ca, certificate, key string
	place                yamlfile.Place
}

func (s *Settings) setCredentialFiles(node *yamlfile.Node) error {
	f := &credentialFiles{place: node.Place}
	s.credentialFiles = f
	return keys{"ca": scalar(&f.ca, parsePath), "certificate": scalar(&f.certificate, parsePath), "key": scalar(&f.key, parsePath)}.set(node)
}

func (s *Settings) loadCredentials(folder string) (err error) {
	f := s.credentialFiles
	if s.credentialFiles = nil; f == nil {
		return nil
	}
	if s.Options.TLS, err = LoadCredentials(within(folder, f.ca), within(folder, f.certificate), within(folder, f.key)); err != nil {
		return f.place.Errorf("%w", err)
	}
	return nil
}

func parsePath(text string) (string, error) { return text, nil }

// within takes a relative path to start in a folder.
func within(folder, path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(folder, path)
}
