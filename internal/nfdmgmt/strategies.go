package nfdmgmt

import (
	"slices"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
)

// MaxStrategyChoices bounds the prefixes that commands give a strategy.
const MaxStrategyChoices = 4096

// strategyNames bear the versions of NFD's strategies that the router's follow.
var strategyNames = [...]ndn.Name{
	router.BestRoute: ndn.MustParseName("/localhost/nfd/strategy/best-route/v=5"),
	router.Multicast: ndn.MustParseName("/localhost/nfd/strategy/multicast/v=5"),
}

// findStrategy takes a name with no version, or with one no later than the strategy's.
func findStrategy(name ndn.Name) (router.Strategy, bool) {
	name, wanted, _ := name.CutNumber(ndn.ComponentVersion)
	for strategy, full := range strategyNames {
		if bare, version, _ := full.CutNumber(ndn.ComponentVersion); name.Equal(bare) && wanted <= version {
			return router.Strategy(strategy), true
		}
	}
	return 0, false
}

func (s *Server) setStrategy(r request) Response {
	switch {
	case r.Name == nil:
		return missing("Name")
	case len(r.Strategy) == 0:
		return missing("Strategy")
	case isTooLong(r.Name):
		return prefixTooLong
	}
	strategy, ok := findStrategy(r.Strategy)
	if !ok {
		return Response{Status: StatusNoSuchStrategy, Text: "Unknown strategy: this router has best-route and multicast, without parameters"}
	}
	choices := s.core.StrategyChoices()
	if len(choices) >= MaxStrategyChoices && !slices.ContainsFunc(choices, func(c router.StrategyChoice) bool { return c.Prefix.Equal(r.Name) }) {
		return Response{Status: StatusNoRoom, Text: "Too many strategy choices"}
	}
	if err := s.core.SetStrategy(r.Name, strategy); err != nil {
		return Response{Status: StatusNoRoom, Text: err.Error()}
	}
	return success(Parameters{Name: r.Name, Strategy: strategyNames[strategy]})
}

func (s *Server) unsetStrategy(r request) Response {
	if len(r.Name) == 0 {
		return malformed("Name is missing, or is /")
	}
	s.core.UnsetStrategy(r.Name)
	return success(Parameters{Name: r.Name})
}

func (s *Server) listStrategies(request) (content []byte) {
	for _, choice := range s.core.StrategyChoices() {
		strategy := ndn.AppendElement(nil, typeStrategy, record(nil).name(strategyNames[choice.Strategy]))
		content = ndn.AppendElement(content, typeRecord, record(nil).name(choice.Prefix), strategy)
	}
	return content
}
