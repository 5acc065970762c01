package cli

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/admin"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/gateway"
	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// httpDrain is how long responses under way may hold up a router's exit.
const httpDrain = 2 * time.Second

// routerGCPercent is the collector's headroom unless GOGC is set. A router's heap is
// nearly all cache, and forwarding makes no garbage, so Go's 100 would only double it.
const routerGCPercent = 25

// routerProcess is a running "freshet router".
type routerProcess struct {
	router  *daemon.Router
	started daemon.Settings
	level   slog.LevelVar
	log     *slog.Logger
	// defaultSocket is chosen once, so that a reload cannot move it.
	defaultSocket string
}

// runRouter runs until the command's context ends, and calls load at each SIGHUP.
func runRouter(cmd *cobra.Command, settings daemon.Settings, load func() (daemon.Settings, error)) (err error) {
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)

	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(routerGCPercent))
	}
	p := routerProcess{started: settings}
	p.level.Set(settings.LogLevel)
	p.log = newLogger(cmd.ErrOrStderr(), settings.LogFormat, &p.level)
	if err := p.complete(&p.started); err != nil {
		return err
	}
	if p.router, err = daemon.StartRouter(p.started.RouterConfig); err != nil {
		return err
	}
	defer p.router.Close()
	if settings.HTTP != "" {
		server, err := httpd.Start(settings.HTTP, admin.Handler(p.router, gateway.Handler(p.router)), httpd.Options{Logger: p.log})
		if err != nil {
			return err
		}
		defer drain(server)
		p.log.Info("serving HTTP", "url", server.URL)
	}
	for {
		select {
		case <-cmd.Context().Done():
			return nil
		case <-hangUps:
			if err := p.reload(load); err != nil {
				p.log.Error("not reloaded: the old settings stay", "error", err)
			}
		}
	}
}

// complete fills in what settings leave to the process.
func (p *routerProcess) complete(s *daemon.Settings) (err error) {
	host, _ := os.Hostname() // a router can do without a name
	s.Core.Name = cmp.Or(s.Core.Name, host[:min(len(host), ndn.MaxRouterNameSize)])
	s.Core.WholePackets, s.Options.Logger, s.LogFormat = true, p.log, cmp.Or(s.LogFormat, "text")
	if s.Core.CacheSize == 0 {
		s.Core.CacheBytes = 0 // or the core would take it for the only cap
	}
	if len(s.Listen) == 0 {
		if p.defaultSocket == "" {
			p.defaultSocket, err = daemon.DefaultSocket()
		}
		s.Listen = []daemon.Endpoint{{URI: p.defaultSocket}}
	}
	return err
}

func (p *routerProcess) reload(load func() (daemon.Settings, error)) error {
	next, err := load()
	if err != nil {
		return err
	}
	if err := p.complete(&next); err != nil {
		return err
	}
	if err := p.router.Reload(next.RouterConfig); err != nil {
		return err
	}
	p.level.Set(next.LogLevel)
	for _, key := range daemon.NeedRestart(p.started, next) {
		p.log.Warn("this setting changes only with a restart", "setting", key)
	}
	p.log.Info("reloaded")
	return nil
}

func newLogger(w io.Writer, format string, level slog.Leveler) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if format == "json" {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

func drain(server *httpd.Server) {
	ctx, cancel := context.WithTimeout(context.Background(), httpDrain)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		_ = server.Close() // the process is ending
	}
}
