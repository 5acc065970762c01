package daemon

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/textfile"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

// DefaultCacheSize is a router's cache, in packets, unless it is told otherwise.
const DefaultCacheSize = 65536

const (
	configFormat  = "1"
	maxConfigSize = 256 << 10
)

var configDialect = yamlfile.Dialect{Subject: "router configuration", MaxSize: maxConfigSize, MaxDepth: 16, MaxKeys: 10_000}

// Settings are what a router's configuration file holds.
type Settings struct {
	RouterConfig
	LogLevel slog.Level
	// LogFormat is json, or else text.
	LogFormat string
	// HTTP is where objects and metrics are served, if anywhere.
	HTTP string

	keyFiles        []keyFile
	credentialFiles *credentialFiles
}

// DefaultSettings are those of a file that holds only its format.
func DefaultSettings() Settings {
	return Settings{RouterConfig: RouterConfig{Core: router.Config{CacheSize: DefaultCacheSize, Placement: placement.Config{Settings: placement.Defaults()}}}}
}

// LoadSettings reads a configuration file. Errors are *yamlfile.Error.
func LoadSettings(path string) (Settings, error) {
	text, err := textfile.Read(path, maxConfigSize)
	if err != nil {
		return Settings{}, yamlfile.FileError(path, err)
	}
	settings, err := parseSettings(text)
	if err == nil {
		err = settings.loadKeyFiles(filepath.Dir(path))
	}
	if err == nil {
		err = settings.loadCredentials(filepath.Dir(path))
	}
	if fault, ok := errors.AsType[*yamlfile.Error](err); ok {
		fault.File = path
	}
	return settings, err
}

func parseSettings(text string) (Settings, error) {
	body, err := configDialect.Parse(text, yamlfile.Place{})
	if err != nil {
		return Settings{}, err
	}
	if err := checkFormat(body); err != nil {
		return Settings{}, err
	}
	s := DefaultSettings()
	err = keys{
		"format":  func(*yamlfile.Node) error { return nil },
		"listen":  each(s.addListener),
		"connect": each(s.addNeighbour),
		"multicast": each(func(node *yamlfile.Node) error {
			s.Multicast = append(s.Multicast, nil)
			return scalar(&s.Multicast[len(s.Multicast)-1], ndn.ParseName)(node)
		}),
		"web-origins": each(func(node *yamlfile.Node) error {
			s.Options.WebOrigins = append(s.Options.WebOrigins, "")
			return scalar(&s.Options.WebOrigins[len(s.Options.WebOrigins)-1], ParseWebOrigin)(node)
		}),
		"cache":               s.setCache,
		"mobility":            choice(&s.Core.Mobility.Scheme, mobility.Names()...),
		"remote-registration": scalar(&s.RemoteRegistration, parseTruth),
		"tls":                 s.setCredentialFiles,
		"trust":               each(s.addKeyFile),
		"limits": keys{
			"pending":     whole(&s.Core.PendingLimit, 1, 1<<30),
			"faces":       whole(&s.Options.MaxFaces, 1, 1<<20),
			"udp-faces":   whole(&s.Options.MaxUDPFaces, 1, 1<<20),
			"udp-idle":    scalar(&s.Options.UDPIdle, yamlfile.Duration(time.Second, 24*time.Hour)),
			"queue-bytes": whole(&s.Options.QueueBytes, bufferSize, 1<<30),
		}.set,
		"log-level":  scalar(&s.LogLevel, ParseLogLevel),
		"log-format": scalar(&s.LogFormat, ParseLogFormat),
		"name":       scalar(&s.Core.Name, ParseRouterName),
		"http":       scalar(&s.HTTP, httpd.ParseAddress),
	}.set(body)
	return s, err
}

// checkFormat comes first, as a later format's keys would only be reported as misspelt.
func checkFormat(body *yamlfile.Node) error {
	for _, e := range body.Entries {
		if e.Key.Text != "format" {
			continue
		}
		if e.Value.Text != configFormat {
			return e.Key.Place.Errorf("this version of Freshet reads format %s, not %v", configFormat, e.Value)
		}
		return nil
	}
	return yamlfile.Place{}.Errorf("the line \"format: %s\" is missing", configFormat)
}

func (s *Settings) addListener(node *yamlfile.Node) error {
	endpoint, err := readEndpoint(node, keys{})
	s.Listen = append(s.Listen, endpoint)
	return err
}

func (s *Settings) addNeighbour(node *yamlfile.Node) error {
	var routes []Route
	endpoint, err := readEndpoint(node, keys{"routes": each(func(node *yamlfile.Node) error {
		route, err := readRoute(node)
		routes = append(routes, route)
		return err
	})})
	s.Connect = append(s.Connect, Neighbour{endpoint, routes})
	return err
}

// readEndpoint reads a URI, or a mapping that may also hold the keys in k.
func readEndpoint(node *yamlfile.Node, k keys) (e Endpoint, err error) {
	k["uri"] = scalar(&e.URI, func(uri string) (string, error) {
		_, err := parseAddress(uri)
		return uri, err
	})
	k["non-local"] = scalar(&e.NonLocal, parseTruth)
	k["mtu"] = whole(&e.MTU, minMTU, ndn.MaxPacketSize)
	k["delay"] = scalar(&e.Link.Delay, yamlfile.Duration(0, maxLinkDelay))
	k["bandwidth"] = scalar(&e.Link.Bandwidth, yamlfile.Bandwidth)
	k["queue"] = scalar(&e.Link.Queue, func(text string) (int, error) {
		packets, err := yamlfile.Whole(0, 1<<30)(text)
		return QueueOf(packets), err
	})
	k["loss"] = scalar(&e.Link.Loss, yamlfile.Decimal(0, 1))
	k["seed"] = whole(&e.Link.Seed, 0, math.MaxUint64)
	err = k.setWith("uri", node)
	return e, err
}

func readRoute(node *yamlfile.Node) (r Route, err error) {
	err = keys{"prefix": scalar(&r.Prefix, ndn.ParseName), "cost": whole(&r.Cost, 0, math.MaxUint32)}.setWith("prefix", node)
	return r, err
}

// setWith reads a mapping that must hold one key, or that key's value alone.
func (k keys) setWith(required string, node *yamlfile.Node) error {
	set, found := k[required], false
	if node.Kind != yamlfile.Mapping {
		return set(node)
	}
	k[required] = func(node *yamlfile.Node) error {
		found = true
		return set(node)
	}
	if err := k.set(node); err != nil || found {
		return err
	}
	return node.Place.Errorf("%s is missing", required)
}

// ParseLogLevel reads debug, info, warn or error.
func ParseLogLevel(text string) (level slog.Level, err error) {
	if level.UnmarshalText([]byte(text)) != nil {
		return 0, errors.New("choose from debug, info, warn, error")
	}
	return level, nil
}

// ParseLogFormat reads text or json.
func ParseLogFormat(text string) (string, error) {
	if text = strings.ToLower(text); text != "text" && text != "json" {
		return "", errors.New("choose from text, json")
	}
	return text, nil
}

// ParseRouterName reads what a router is called.
func ParseRouterName(text string) (string, error) {
	if text == "" || len(text) > ndn.MaxRouterNameSize || strings.ContainsFunc(text, unicode.IsControl) {
		return "", fmt.Errorf("expected 1 to %d bytes of printable text", ndn.MaxRouterNameSize)
	}
	return text, nil
}

func parseTruth(text string) (bool, error) {
	truth, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("expected true or false")
	}
	return truth, nil
}
