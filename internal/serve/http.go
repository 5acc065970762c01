package serve

import (
	"context"
	"crypto/tls"
	"errors"
	"net/http"
	"sync"

	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// HTTPConfig offers the write API over TCP, besides the folder's socket.
type HTTPConfig struct {
	// Address is as httpd.ParseAddress takes it, or "" for no TCP.
	Address string
	// Token is what writers must bear. If it is "", the folder's is used, and made if need be.
	Token string
	// Certificate, if set, turns TLS on.
	Certificate *tls.Certificate
}

// listenTCP serves writes, but no moves.
func (o *Origin) listenTCP() (err error) {
	config, log := o.config.HTTP, o.config.Logger
	if config.Address == "" {
		return nil
	}
	if config.Token == "" {
		path, err := o.store.TokenFile()
		if err != nil {
			return err
		}
		if config.Token, err = writeapi.LoadToken(path); err != nil {
			return err
		}
		log = log.With("token_file", path)
	}
	if err := writeapi.CheckToken(config.Token); err != nil {
		return err
	}
	o.tcp, err = httpd.Start(config.Address, writeapi.RequireToken(config.Token, o.Handler()),
		httpd.Options{Logger: o.config.Logger, Certificate: config.Certificate, AnyHost: true})
	if err != nil {
		return err
	}
	log.Info("taking writes", "url", o.tcp.URL)
	if !o.tcp.Loopback && config.Certificate == nil {
		log.Warn("without TLS, the token and the writes cross the network in the clear")
	}
	return nil
}

// URL is where the origin takes writes over TCP, or "".
func (o *Origin) URL() string {
	if o.tcp == nil {
		return ""
	}
	return o.tcp.URL
}

// stopServers takes no more requests, and gives those under way until ctx ends.
func (o *Origin) stopServers(ctx context.Context) {
	var servers sync.WaitGroup
	stop := func(server *http.Server) {
		if errors.Is(server.Shutdown(ctx), context.DeadlineExceeded) {
			_ = server.Close() // its only error is the listener's, which is already closed
		}
	}
	if o.tcp != nil {
		servers.Go(func() { stop(o.tcp.Server) })
	}
	stop(o.http)
	servers.Wait()
}
