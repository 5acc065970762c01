package client

import (
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLoadTrustedKey(t *testing.T) {
	der, err := x509.MarshalPKIXPublicKey(testKey.Public())
	if err != nil {
		t.Fatal(err)
	}
	clean := string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))
	utf16 := "\xff\xfe" + strings.Join(strings.Split(clean, ""), "\x00") + "\x00"
	for text, refusal := range map[string]string{
		clean: "",
		utf16: "",
		"\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"): "",
		"The origin's key\n\n" + strings.TrimSpace(clean):  "",
		"":            "no PEM block",
		clean + clean: "several",
		strings.ReplaceAll(clean, "PUBLIC", "PRIVATE"): "private key",
		strings.Replace(clean, "MCow", "AAAA", 1):      "Ed25519",
	} {
		path := filepath.Join(t.TempDir(), "key.pem")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		key, err := LoadTrustedKey(path)
		if refusal == "" && (err != nil || !key.Equal(testKey.Public())) ||
			refusal != "" && (err == nil || !strings.Contains(err.Error(), refusal) || !strings.Contains(err.Error(), path)) {
			t.Errorf("%q: got %x, %v", text, key, err)
		}
	}
}
