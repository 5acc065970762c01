package store

import (
	"bytes"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

const (
	privateKeyFile = "private.pem"
	publicKeyFile  = "public.pem"
)

// loadKey reads the key, and keeps its public half beside it. It makes a key only
// for an unused store: readers of another may already trust the one that is lost.
func loadKey(dir string, unused bool) (ed25519.PrivateKey, error) {
	path := filepath.Join(dir, privateKeyFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if !unused {
			return nil, fmt.Errorf("%s is missing: restore it, or make a new key with: openssl genpkey -algorithm ed25519", path)
		}
		text, err = makeKey(path)
	}
	if err != nil {
		return nil, err
	}
	key, err := parseKey(text)
	if err != nil {
		return nil, damaged(path, err)
	}
	return key, savePublicKey(filepath.Join(dir, publicKeyFile), key)
}

func makeKey(path string) ([]byte, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	text := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der})
	return text, writeFile(path, text, 0o600)
}

func parseKey(text []byte) (ed25519.PrivateKey, error) {
	if block, _ := pem.Decode(bytes.TrimPrefix(text, []byte("\uFEFF"))); block != nil {
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, ok := parsed.(ed25519.PrivateKey); ok {
			return key, nil
		}
	}
	return nil, errors.New("expected an Ed25519 private key in PEM (PKCS #8)")
}

func savePublicKey(path string, key ed25519.PrivateKey) error {
	der, err := x509.MarshalPKIXPublicKey(key.Public())
	if err != nil {
		return err
	}
	text := pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der})
	if found, _ := os.ReadFile(path); bytes.Equal(found, text) {
		return nil
	}
	return writeFile(path, text, 0o644)
}
