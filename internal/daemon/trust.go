package daemon

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const maxKeyFileSize = 64 << 10

// LoadPublicKey reads a PEM file that holds one Ed25519 public key. Errors are *textfile.Error.
func LoadPublicKey(path string) (ed25519.PublicKey, error) {
	text, err := textfile.Read(path, maxKeyFileSize)
	if err != nil {
		return nil, err
	}
	key, err := parsePublicKey(text)
	if err != nil {
		return nil, &textfile.Error{File: path, Err: err}
	}
	return key, nil
}

func parsePublicKey(text string) (ed25519.PublicKey, error) {
	if block, rest := pem.Decode([]byte(text)); block != nil {
		if strings.Contains(block.Type, "PRIVATE") {
			return nil, errors.New("this is a private key; give the public.pem beside it")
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
