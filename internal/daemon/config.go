package daemon

import (
	"errors"
	"log/slog"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-yaml/ast"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/textfile"
)

// DefaultCacheSize is a router's cache, in packets, unless it is told otherwise.
const DefaultCacheSize = 65536

const configFormat = "1"

// Settings are what a router's configuration file holds.
type Settings struct {
	RouterConfig
	LogLevel slog.Level
}

// DefaultSettings are those of a file that holds only its format.
func DefaultSettings() Settings {
	return Settings{RouterConfig: RouterConfig{Core: router.Config{CacheSize: DefaultCacheSize}}}
}

// LoadSettings reads a configuration file. Errors are *textfile.Error.
func LoadSettings(path string) (Settings, error) {
	text, err := textfile.Read(path, maxConfigSize)
	if err != nil {
		return Settings{}, err
	}
	settings, err := parseSettings(text)
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		fault.File = path
	}
	return settings, err
}

func parseSettings(text string) (Settings, error) {
	body, err := parseDocument(text)
	if err != nil {
		return Settings{}, err
	}
	if err := checkFormat(body); err != nil {
		return Settings{}, err
	}
	s := DefaultSettings()
	err = keys{
		"format":  func(ast.Node) error { return nil },
		"listen":  each(s.addListener),
		"connect": each(s.addNeighbour),
		"multicast": each(func(node ast.Node) error {
			s.Multicast = append(s.Multicast, nil)
			return scalar(&s.Multicast[len(s.Multicast)-1], ndn.ParseName)(node)
		}),
		"cache": keys{
			"size":        whole(&s.Core.CacheSize, 0, router.MaxCacheSize),
			"replacement": choice(&s.Core.Replacement, replacement.Names()...),
			"placement":   choice(&s.Core.Placement, placement.Names()...),
		}.set,
		"limits": keys{
			"pending":     whole(&s.Core.PendingLimit, 1, 1<<30),
			"faces":       whole(&s.Options.MaxFaces, 1, 1<<20),
			"udp-faces":   whole(&s.Options.MaxUDPFaces, 1, 1<<20),
			"udp-idle":    period(&s.Options.UDPIdle, time.Second, 24*time.Hour),
			"queue-bytes": whole(&s.Options.QueueBytes, bufferSize, 1<<30),
		}.set,
		"log-level": scalar(&s.LogLevel, ParseLogLevel),
	}.set(body)
	return s, err
}

// checkFormat comes first, as a later format's keys would only be reported as misspelt.
func checkFormat(body ast.Node) error {
	if mapping, ok := body.(*ast.MappingNode); ok {
		for _, pair := range mapping.Values {
			if key, value := pair.Key.GetToken(), pair.Value.GetToken(); key.Value == "format" {
				if value.Value != configFormat {
					return faultAt(key, "this version of Freshet reads format %s, not %.20q", configFormat, value.Value)
				}
				return nil
			}
		}
	}
	return faultAt(nil, "the line \"format: %s\" is missing", configFormat)
}

func (s *Settings) addListener(node ast.Node) error {
	endpoint, err := readEndpoint(node, keys{})
	s.Listen = append(s.Listen, endpoint)
	return err
}

func (s *Settings) addNeighbour(node ast.Node) error {
	var routes []Route
	endpoint, err := readEndpoint(node, keys{"routes": each(func(node ast.Node) error {
		route, err := readRoute(node)
		routes = append(routes, route)
		return err
	})})
	s.Connect = append(s.Connect, Neighbour{endpoint, routes})
	return err
}

// readEndpoint reads a URI, or a mapping that may also hold the keys in k.
func readEndpoint(node ast.Node, k keys) (e Endpoint, err error) {
	k["uri"] = scalar(&e.URI, func(uri string) (string, error) {
		_, err := parseAddress(uri)
		return uri, err
	})
	k["non-local"] = scalar(&e.NonLocal, parseTruth)
	k["mtu"] = whole(&e.MTU, minMTU, ndn.MaxPacketSize)
	k["delay"] = period(&e.Link.Delay, 0, maxLinkDelay)
	k["bandwidth"] = scalar(&e.Link.Bandwidth, parseBandwidth)
	k["queue"] = whole(&e.Link.Queue, 0, 1<<30)
	k["loss"] = scalar(&e.Link.Loss, parseChance)
	k["seed"] = whole(&e.Link.Seed, 0, math.MaxUint64)
	err = k.setWith("uri", node)
	return e, err
}

func readRoute(node ast.Node) (r Route, err error) {
	err = keys{"prefix": scalar(&r.Prefix, ndn.ParseName), "cost": whole(&r.Cost, 0, math.MaxUint32)}.setWith("prefix", node)
	return r, err
}

// setWith reads a mapping that must hold one key, or that key's value alone.
func (k keys) setWith(required string, node ast.Node) error {
	set, found := k[required], false
	if node.Type() != ast.MappingType {
		return set(node)
	}
	k[required] = func(node ast.Node) error {
		found = true
		return set(node)
	}
	if err := k.set(node); err != nil || found {
		return err
	}
	return faultAt(node.GetToken(), "%s is missing", required)
}

// ParseLogLevel reads debug, info, warn or error.
func ParseLogLevel(text string) (level slog.Level, err error) {
	if level.UnmarshalText([]byte(text)) != nil {
		return 0, errors.New("choose from debug, info, warn, error")
	}
	return level, nil
}

func parseTruth(text string) (bool, error) {
	truth, err := strconv.ParseBool(text)
	if err != nil {
		return false, errors.New("expected true or false")
	}
	return truth, nil
}

func parseChance(text string) (float64, error) {
	if chance, err := strconv.ParseFloat(text, 64); err == nil && chance >= 0 && chance <= 1 {
		return chance, nil
	}
	return 0, errors.New("expected a number from 0 to 1")
}

func parseBandwidth(text string) (float64, error) {
	if text == "0" || strings.EqualFold(text, "unlimited") {
		return 0, nil
	}
	for power, unit := range []string{"bps", "kbps", "mbps", "gbps", "tbps"} {
		digits, found := strings.CutSuffix(strings.ToLower(text), unit)
		number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		// MBps would be bytes, and eight times as much.
		if rate := number * math.Pow10(3*power); found && err == nil && rate >= 1e3 && rate <= 1e15 && !strings.HasSuffix(text, "Bps") {
			return rate, nil
		}
	}
	return 0, errors.New("expected unlimited, or bits a second from 1kbps to 1000Tbps, such as 100Mbps")
}
