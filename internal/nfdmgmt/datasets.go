package nfdmgmt

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	segmentSize = 8000
	// maxDatasetName leaves room in a packet for a full segment.
	maxDatasetName = 512

	// A dataset of several segments is kept for its reader to fetch the rest.
	shelfLife  = 10 * time.Second
	shelfSlots = 16
	shelfBytes = 32 << 20
)

// Each dataset gives its own meaning to the types from 128 up.
const (
	typeRecord    = 128
	typeSubrecord = 129

	typeVersion       = 128
	typeStartTime     = 129
	typeCurrentTime   = 130
	typeNameTreeCount = 131
	typeFIBCount      = 132
	typePITCount      = 133
	typeMeasurements  = 134
	typeCacheCount    = 135
	typeSatisfied     = 153
	typeUnsatisfied   = 154
)

type dataset func(*Server, request) ([]byte, error)

func always(list func(*Server, request) []byte) dataset {
	return func(s *Server, r request) ([]byte, error) { return list(s, r), nil }
}

var datasets = map[string]dataset{
	"status/general":       always((*Server).generalStatus),
	"status/freshet":       always(func(s *Server, _ request) []byte { return s.host.Report() }),
	"faces/list":           always((*Server).listFaces),
	"faces/query":          (*Server).queryFaces,
	"faces/channels":       always((*Server).listChannels),
	"fib/list":             always((*Server).listFIB),
	"rib/list":             always((*Server).listRIB),
	"cs/info":              always((*Server).cacheInfo),
	"strategy-choice/list": always((*Server).listStrategies),
}

// record is the value of an element in the making.
type record []byte

func (r record) number(typ, value uint64) record { return ndn.AppendInteger(r, typ, value) }
func (r record) name(name ndn.Name) record       { return ndn.AppendElement(r, ndn.TypeName, name) }
func (r record) text(typ uint64, text string) record {
	return ndn.AppendElement(r, typ, []byte(text))
}

// generalStatus has zeros for the tables that NFD has and this router does not.
func (s *Server) generalStatus(request) []byte {
	c := s.core.Counters()
	return record(nil).text(typeVersion, s.config.Version).
		number(typeStartTime, uint64(s.started.UnixMilli())).number(typeCurrentTime, uint64(s.config.Clock().UnixMilli())).
		number(typeNameTreeCount, 0).number(typeFIBCount, uint64(len(s.core.Routes()))).number(typePITCount, uint64(c.Pending)).
		number(typeMeasurements, 0).number(typeCacheCount, uint64(c.Cached)).
		packets(s.host.Totals()).number(typeSatisfied, c.Satisfied).number(typeUnsatisfied, c.Expired)
}

// serveDataset answers with the first segment of a new version, or with the segment of an earlier one that is named.
func (s *Server) serveDataset(r request, list dataset) {
	name := r.interest.Name
	if versioned, segment, ok := name.CutNumber(ndn.ComponentSegment); ok {
		if kept := s.published.find(versioned); kept != nil && segment <= kept.lastSegment() {
			s.send(r, kept.segment(segment))
		}
		return
	}
	refuse := func(why string) {
		s.send(r, ndn.DataFields{Name: name, ContentType: ndn.ContentNack, Content: malformed(why).Append(nil)})
	}
	if len(name) > maxDatasetName {
		refuse("The name is too long")
		return
	}
	content, err := list(s, r)
	if err != nil {
		refuse(err.Error())
		return
	}
	s.published.version = max(s.published.version+1, uint64(s.config.Clock().UnixMilli()))
	e := edition{slices.Clone(name).AppendNumber(ndn.ComponentVersion, s.published.version), content, r.now + shelfLife}
	if e.lastSegment() > 0 {
		s.published.add(e)
	}
	s.send(r, e.segment(0))
}

// edition is one version of a dataset.
type edition struct {
	name    ndn.Name
	content []byte
	expires time.Duration
}

func (e *edition) lastSegment() uint64 { return uint64(max(len(e.content)-1, 0) / segmentSize) }

func (e *edition) segment(i uint64) ndn.DataFields {
	rest := e.content[i*segmentSize:]
	return ndn.DataFields{
		Name:       slices.Clone(e.name).AppendNumber(ndn.ComponentSegment, i),
		FinalBlock: new(ndn.NumberComponent(ndn.ComponentSegment, e.lastSegment())),
		Content:    rest[:min(len(rest), segmentSize)],
	}
}

// shelf holds the latest editions, oldest first.
type shelf struct {
	editions []edition
	bytes    int
	version  uint64
}

func (s *shelf) add(e edition) {
	for len(s.editions) == shelfSlots || len(s.editions) > 0 && s.bytes+len(e.content) > shelfBytes {
		s.dropOldest()
	}
	s.editions, s.bytes = append(s.editions, e), s.bytes+len(e.content)
}

func (s *shelf) dropOldest() {
	s.bytes -= len(s.editions[0].content)
	s.editions = slices.Delete(s.editions, 0, 1)
}

func (s *shelf) find(name ndn.Name) *edition {
	if i := slices.IndexFunc(s.editions, func(e edition) bool { return e.name.Equal(name) }); i >= 0 {
		return &s.editions[i]
	}
	return nil
}

func (s *shelf) deadline() time.Duration {
	if len(s.editions) == 0 {
		return ndn.Never
	}
	return s.editions[0].expires
}

func (s *shelf) expire(now time.Duration) {
	for s.deadline() <= now {
		s.dropOldest()
	}
}
