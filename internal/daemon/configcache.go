package daemon

import (
	"errors"
	"time"

	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/replacement"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/yamlfile"
)

const maxCacheBytes = 1 << 50

// setCache reads the cache section. The placement's keys are those of a scenario,
// and what a scenario works out from its topology.
func (s *Settings) setCache(node *yamlfile.Node) error {
	p := &s.Core.Placement
	t, weight := &p.Settings, yamlfile.Decimal(0, 1e6)
	var members []string
	err := keys{
		"size":        whole(&s.Core.CacheSize, 0, router.MaxCacheSize),
		"bytes":       scalar(&s.Core.CacheBytes, ParseCacheBytes),
		"replacement": choice(&s.Core.Replacement, replacement.Names()...),
		"placement":   choice(&p.Name, placement.Names()...),
		"betweenness": scalar(&p.Betweenness, yamlfile.Decimal(0, 1)),
		"probability": scalar(&t.Probability, yamlfile.Decimal(0, 1)),
		"time-window": scalar(&t.TimeWindow, yamlfile.Decimal(1e-3, 1e6)),
		"weights": keys{
			"popularity":  scalar(&t.Weights.Popularity, weight),
			"betweenness": scalar(&t.Weights.Betweenness, weight),
			"distance":    scalar(&t.Weights.Distance, weight),
		}.set,
		"demand": keys{
			"old":       scalar(&t.Popularity.Old, yamlfile.Decimal(0, 1)),
			"new":       scalar(&t.Popularity.New, weight),
			"threshold": whole(&t.Popularity.Threshold, 1, 1_000_000_000),
			"period":    scalar(&t.Popularity.Period, yamlfile.Duration(time.Millisecond, 365*24*time.Hour)),
		}.set,
		"hedge":            scalar(&t.Hedge, parseTruth),
		"hedge-deviations": scalar(&t.HedgeDeviations, yamlfile.Decimal(0, 100)),
		"ring": keys{
			"self": scalar(&p.Router, parseMember),
			"members": each(func(node *yamlfile.Node) error {
				members = append(members, "")
				return scalar(&members[len(members)-1], parseMember)(node)
			}),
			"points":  whole(&t.Ring.Points, 1, placement.MaxPoints),
			"timeout": scalar(&t.Ring.Timeout, yamlfile.Duration(time.Millisecond, time.Hour)),
			"retry":   scalar(&t.Ring.Retry, yamlfile.Duration(time.Millisecond, time.Hour)),
		}.set,
	}.set(node)
	if err != nil {
		return err
	}
	if err := completeRing(p, members); err != nil {
		return node.Place.Errorf("%w", err)
	}
	return nil
}

// ParseCacheBytes reads a cache's cap in bytes.
func ParseCacheBytes(text string) (int64, error) {
	size, err := yamlfile.Storage(text, maxCacheBytes)
	if err != nil || size == 0 {
		return 0, errors.New("expected from 1B to 1024TiB, with a unit, such as 256MiB; a cache of size 0 is none")
	}
	return size, nil
}

func completeRing(p *placement.Config, members []string) (err error) {
	if members != nil {
		if p.Router == "" {
			return errors.New("ring.self is missing: this router's name, whether or not it is a member")
		}
		if p.Ring, err = placement.NewRing(members, p.Settings.Ring.Points); err != nil {
			return err
		}
	}
	return p.Check()
}

func parseMember(text string) (string, error) {
	if text == "" {
		return "", errors.New("a router needs a name")
	}
	return text, nil
}
