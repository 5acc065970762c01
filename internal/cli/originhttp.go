package cli

import (
	"crypto/tls"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/serve"
	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

const (
	// tokenVariable holds the bearer token. No flag does, as other users can read a command line.
	tokenVariable     = "FRESHET_TOKEN"
	maxOriginPEMBytes = 1 << 20
)

// originHTTPFlags offer an origin's write API over TCP.
type originHTTPFlags struct{ address, tokenFile, certFile, keyFile string }

func (f *originHTTPFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.address, "http", "", "take PUT and DELETE at `ADDR`: a port on loopback, or host:port")
	flags.StringVar(&f.tokenFile, "token-file", "", "for --http: the `FILE` with the writers' token (default: $"+tokenVariable+", else DIR/token, made if need be)")
	flags.StringVar(&f.certFile, "tls-cert", "", "for --http: speak TLS, with the certificate chain in this PEM `FILE`")
	flags.StringVar(&f.keyFile, "tls-key", "", "the PEM `FILE` with the private key of --tls-cert")
}

func (f *originHTTPFlags) config() (config serve.HTTPConfig, err error) {
	switch {
	case *f == originHTTPFlags{}:
		return config, nil
	case f.address == "":
		return config, usagef("--token-file, --tls-cert and --tls-key need --http")
	case (f.certFile == "") != (f.keyFile == ""):
		return config, usagef("--tls-cert and --tls-key go together")
	}
	if config.Address, err = httpd.ParseAddress(f.address); err != nil {
		return config, usagef("--http %.100q: %w", f.address, err)
	}
	if config.Token, err = findToken(f.tokenFile); err == nil && f.certFile != "" {
		config.Certificate, err = f.certificate()
	}
	return config, err
}

func (f *originHTTPFlags) certificate() (*tls.Certificate, error) {
	chain, err := textfile.Read(f.certFile, maxOriginPEMBytes)
	if err != nil {
		return nil, usagef("--tls-cert %w", err)
	}
	key, err := textfile.Read(f.keyFile, maxOriginPEMBytes)
	if err != nil {
		return nil, usagef("--tls-key %w", err)
	}
	certificate, err := tls.X509KeyPair([]byte(chain), []byte(key))
	if err != nil {
		return nil, usagef("--tls-cert %s and --tls-key %s: %w", f.certFile, f.keyFile, err)
	}
	return &certificate, nil
}

// findToken reads a file if one is named, else the environment. With neither, it returns "".
func findToken(file string) (string, error) {
	if file != "" {
		token, err := writeapi.LoadToken(file)
		if err != nil {
			return "", usagef("--token-file %w", err)
		}
		return token, nil
	}
	token := strings.TrimSpace(os.Getenv(tokenVariable))
	if err := writeapi.CheckToken(token); token != "" && err != nil {
		return "", usagef("%s: %w", tokenVariable, err)
	}
	return token, nil
}
