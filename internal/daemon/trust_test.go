package daemon

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestTrustIsReadFromAFile(t *testing.T) {
	public, _, err := ed25519.GenerateKey(nil)
	must(t, err)
	der, err := x509.MarshalPKIXPublicKey(public)
	must(t, err)
	clean := string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	folder := t.TempDir()
	config := filepath.Join(folder, "router.yaml")
	must(t, os.WriteFile(config, []byte("format: 1\nmobility: T-Move\ntrust: [{prefix: /news, key: key.pem}]"), 0o600))
	for text, fault := range map[string]string{
		clean:        "",
		string(wide): "",
		"\ufeffThe key\r\n" + strings.ReplaceAll(clean, "\n", "\r\n"): "",
		strings.ReplaceAll(clean, "PUBLIC", "PRIVATE"):                "this is a private key",
		clean + clean: "more than one key",
		strings.Replace(clean, "MCow", "AAAA", 1): "expected an Ed25519 public key",
		clean[:60]: "expected an Ed25519 public key",
	} {
		must(t, os.WriteFile(filepath.Join(folder, "key.pem"), []byte(text), 0o600))
		got, err := LoadSettings(config)
		want := ndn.Trust{{Prefix: ndn.MustParseName("/news"), Key: public}}
		if fault == "" && (err != nil || got.Core.Mobility.Scheme != "t-move" || !reflect.DeepEqual(got.Core.Trust, want)) {
			t.Errorf("%q: got %+v, %v", text, got.Core, err)
		}
		if fault != "" && (err == nil || !strings.Contains(err.Error(), "router.yaml:3:9: ") || !strings.Contains(err.Error(), fault)) {
			t.Errorf("%q: got %v, want %q", text, err, fault)
		}
	}
}
