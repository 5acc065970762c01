package cli

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/router"
)

type routerFlags struct {
	name, http, cacheBytes, logFormat       string
	check                                   bool
	remoteRegistration                      bool
	config, replacement, mobility, logLevel string
	listen, routes, multicast, trust        []string
	webOrigins                              []string
	tlsCA, tlsCertificate, tlsKey           string
	cacheSize                               int
}

func newRouterCommand() *cobra.Command {
	var f routerFlags
	cmd := &cobra.Command{
		Use:   "router",
		Short: "Run a router",
		Long: "Run a router until it is interrupted. SIGHUP makes it read its settings again.\n\n" +
			"A URI is unix:///path, tcp://host:port, udp://host:port, tls://host:port or ws://host:port.\n" +
			"The port defaults to 6363, for tls to 6364, and for ws to 9696.\n" +
			"Unless told where to listen, the router opens only a Unix socket: NFD's if it\n" +
			"may, and otherwise one in your runtime folder. Flags add to the lists in a\n" +
			"configuration file, and override its other settings.",
		Example: "  freshet router --listen unix:///tmp/core.sock --listen tcp://127.0.0.1:6363\n" +
			"  freshet router --listen unix:///tmp/edge.sock --route /news=tcp://127.0.0.1:6363",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			load := func() (daemon.Settings, error) { return f.settings(cmd.Flags().Changed) }
			settings, err := load()
			if err != nil {
				return usageError{err}
			}
			if f.check {
				_, err := fmt.Fprintln(cmd.OutOrStdout(), "The settings are valid.")
				return err
			}
			return runRouter(cmd, settings, load)
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.listen, "listen", nil, "accept faces at `URI` (repeatable)")
	flags.StringArrayVar(&f.routes, "route", nil, "add the static route `PREFIX=URI` (repeatable; the first for a prefix is preferred)")
	flags.StringArrayVar(&f.multicast, "multicast", nil, "send Interests under `PREFIX` by every route, not only the best (repeatable)")
	flags.StringArrayVar(&f.webOrigins, "web-origin", nil, "let pages from `ORIGIN`, such as https://example.org, open WebSocket faces (repeatable)")
	flags.IntVar(&f.cacheSize, "cache-size", daemon.DefaultCacheSize, "cache at most `N` packets")
	flags.StringVar(&f.cacheBytes, "cache-bytes", "", "cache packets of at most `SIZE` in all, such as 256MiB")
	flags.StringVar(&f.replacement, "replacement", "lru", "the cache's `POLICY`: "+strings.Join(replacement.Names(), ", "))
	flags.StringVar(&f.mobility, "mobility", "", "follow origins that move, by `SCHEME`: "+strings.Join(mobility.Names(), ", "))
	flags.StringArrayVar(&f.trust, "trust", nil, "take the key in a PEM file for a prefix's owner, as `PREFIX=KEYFILE` (repeatable)")
	flags.BoolVar(&f.remoteRegistration, "remote-registration", false, "let other hosts register any prefix that --trust does not guard")
	flags.StringVar(&f.tlsCA, "tls-ca", "", "take leases only from local faces and tls:// peers certified by the CA in `FILE`")
	flags.StringVar(&f.tlsCertificate, "tls-cert", "", "this router's certificate for tls:// links, in a PEM `FILE`")
	flags.StringVar(&f.tlsKey, "tls-key", "", "the certificate's private key, in a PEM `FILE`")
	flags.StringVar(&f.config, "config", "", "read settings from a YAML `FILE`")
	flags.StringVar(&f.logLevel, "log-level", "info", "log from `LEVEL` up: debug, info, warn, error")
	flags.StringVar(&f.logFormat, "log-format", "text", "log in `FORMAT`: text, json")
	flags.StringVar(&f.name, "name", "", "the router's `NAME` in its status and in readers' errors (default: the host's)")
	flags.StringVar(&f.http, "http", "", "serve objects, /metrics and /healthz at `ADDR`; a bare port is on loopback")
	flags.BoolVar(&f.check, "check", false, "check the settings and exit")
	return cmd
}

// settings lays the flags that were given over the configuration file.
func (f *routerFlags) settings(given func(flag string) bool) (s daemon.Settings, err error) {
	if s = daemon.DefaultSettings(); given("config") {
		if s, err = daemon.LoadSettings(f.config); err != nil {
			return s, err
		}
	}
	if given("cache-size") {
		if s.Core.CacheSize = f.cacheSize; f.cacheSize < 0 || f.cacheSize > router.MaxCacheSize {
			return s, usagef("--cache-size %d: expected 0 to %d", f.cacheSize, router.MaxCacheSize)
		}
	}
	if given("replacement") {
		if s.Core.Replacement = strings.ToLower(f.replacement); !slices.Contains(replacement.Names(), s.Core.Replacement) {
			return s, usagef("--replacement %q: choose from %s", f.replacement, strings.Join(replacement.Names(), ", "))
		}
	}
	if err := cmp.Or(
		override(given, "log-level", f.logLevel, daemon.ParseLogLevel, &s.LogLevel),
		override(given, "log-format", f.logFormat, daemon.ParseLogFormat, &s.LogFormat),
		override(given, "name", f.name, daemon.ParseRouterName, &s.Core.Name),
		override(given, "http", f.http, httpd.ParseAddress, &s.HTTP),
		override(given, "cache-bytes", f.cacheBytes, daemon.ParseCacheBytes, &s.Core.CacheBytes),
	); err != nil {
		return s, err
	}
	if given("remote-registration") {
		s.RemoteRegistration = f.remoteRegistration
	}
	if given("mobility") {
		if s.Core.Mobility.Scheme, err = parseMobility(f.mobility); err != nil {
			return s, err
		}
	}
	for _, text := range f.trust {
		owner, err := loadOwner(text)
		if err != nil {
			return s, usagef("--trust %q: %w", text, err)
		}
		s.Core.Trust = append(s.Core.Trust, owner)
	}
	if s.Core.Mobility.Scheme != "" && len(s.Core.Trust) == 0 {
		return s, usagef("with mobility but no --trust, no origin could attach: add --trust PREFIX=DIR/public.pem")
	}
	if err := f.addLists(&s.RouterConfig); err != nil {
		return s, err
	}
	return s, f.setCredentials(&s.RouterConfig)
}

func (f *routerFlags) setCredentials(config *daemon.RouterConfig) (err error) {
	if cmp.Or(f.tlsCA, f.tlsCertificate, f.tlsKey) != "" {
		config.Options.TLS, err = daemon.LoadCredentials(f.tlsCA, f.tlsCertificate, f.tlsKey)
	}
	if err = cmp.Or(err, config.CheckCredentials()); err != nil {
		return usagef("--tls-ca, --tls-cert and --tls-key: %w", err)
	}
	return nil
}

// override replaces a setting with a flag's value, if the flag was given.
func override[T any](given func(string) bool, flag, text string, parse func(string) (T, error), setting *T) (err error) {
	if given(flag) {
		if *setting, err = parse(text); err != nil {
			return usagef("--%s %.100q: %w", flag, text, err)
		}
	}
	return nil
}

func parseMobility(flag string) (string, error) {
	scheme := strings.ToLower(flag)
	if scheme != "" && !slices.Contains(mobility.Names(), scheme) {
		return "", usagef("--mobility %q: choose from %s", flag, strings.Join(mobility.Names(), ", "))
	}
	return scheme, nil
}

// trustPattern splits at the first "=" that does not follow a component's type, as in /32=a.
var trustPattern = regexp.MustCompile(`^((?:/[0-9]+=|[^=])+)=(.+)$`)

func loadOwner(text string) (ndn.Owner, error) {
	match := trustPattern.FindStringSubmatch(text)
	if match == nil {
		return ndn.Owner{}, errors.New("expected PREFIX=KEYFILE, such as /news=news/public.pem")
	}
	prefix, err := ndn.ParseName(match[1])
	if err != nil {
		return ndn.Owner{}, err
	}
	key, err := daemon.LoadPublicKey(match[2])
	return ndn.Owner{Prefix: prefix, Key: key}, err
}

func (f *routerFlags) addLists(config *daemon.RouterConfig) error {
	for _, uri := range f.listen {
		endpoint := daemon.Endpoint{URI: uri}
		if err := endpoint.Validate(); err != nil {
			return usagef("--listen %w", err)
		}
		config.Listen = append(config.Listen, endpoint)
	}
	for _, text := range f.webOrigins {
		origin, err := daemon.ParseWebOrigin(text)
		if err != nil {
			return usagef("--web-origin %q: %w", text, err)
		}
		config.Options.WebOrigins = append(config.Options.WebOrigins, origin)
	}
	earlier := map[string]uint64{}
	for _, text := range f.routes {
		prefix, uri, err := parseRoute(text)
		if err == nil {
			err = config.AddRoute(uri, daemon.Route{Prefix: prefix, Cost: earlier[string(prefix)]})
		}
		if err != nil {
			return usagef("--route %q: %w", text, err)
		}
		earlier[string(prefix)]++
	}
	for _, text := range f.multicast {
		prefix, err := ndn.ParseName(text)
		if err != nil {
			return usagef("--multicast %q: %w", text, err)
		}
		config.Multicast = append(config.Multicast, prefix)
	}
	return nil
}

// routePattern splits at the "=" before the scheme, as a name or a path may hold others.
var routePattern = regexp.MustCompile(`^(.+?)=([A-Za-z0-9]+://.*)$`)

func parseRoute(text string) (prefix ndn.Name, uri string, err error) {
	match := routePattern.FindStringSubmatch(text)
	if match == nil {
		return nil, "", errors.New("expected PREFIX=URI, such as /news=tcp://127.0.0.1:6363")
	}
	prefix, err = ndn.ParseName(match[1])
	return prefix, match[2], err
}
