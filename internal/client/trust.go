package client

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"strings"

	"github.com/freshet-ndn/freshet/internal/textfile"
)

const maxKeyFileSize = 64 << 10

// LoadTrustedKey reads a PEM file that holds one Ed25519 public key.
func LoadTrustedKey(path string) (ed25519.PublicKey, error) {
	text, err := textfile.Read(path, maxKeyFileSize)
	if err != nil {
		return nil, err
	}
	block, rest := pem.Decode([]byte(text))
	switch second, _ := pem.Decode(rest); {
	case block == nil:
		return nil, fmt.Errorf("%s: found no PEM block from -----BEGIN PUBLIC KEY----- to -----END PUBLIC KEY-----", path)
	case strings.Contains(block.Type, "PRIVATE"):
		return nil, fmt.Errorf("%s: this is a private key; readers need the public one beside it", path)
	case second != nil:
		return nil, fmt.Errorf("%s: expected one key, found several PEM blocks", path)
	}
	parsed, _ := x509.ParsePKIXPublicKey(block.Bytes) // its errors speak of ASN.1 tags
	key, ok := parsed.(ed25519.PublicKey)
	if !ok {
		return nil, fmt.Errorf("%s: the %s block does not hold an Ed25519 public key", path, block.Type)
	}
	return key, nil
}
