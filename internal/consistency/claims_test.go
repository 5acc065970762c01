package consistency

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

// oneUpstream is a router whose every next hop is face 1.
type oneUpstream struct{ Router }

func (oneUpstream) NextHop(ndn.Name, ndn.FaceID) ndn.FaceID { return 1 }

func appendClaim(report []byte, name string, hits uint64) []byte {
	subject := ndn.MustParseName(name)
	return append(binary.AppendUvarint(binary.AppendUvarint(report, hits), uint64(len(subject))), subject...)
}

func TestANeighbourFillsHalfOfTheUnreportedHits(t *testing.T) {
	var reports HitReports
	for i := range 2 * maxUnreported {
		reports.Relay(oneUpstream{}, 2, appendClaim(nil, fmt.Sprint("/greedy/", i), math.MaxUint32))
	}
	reports.Relay(oneUpstream{}, 3, appendClaim(nil, "/modest", 5))
	names, total := 0, 0
	var out ndn.Outbox
	for report := reports.Take(1, &out); len(report) > 0; report = reports.Take(1, &out) {
		for _, hits := range reported(report) {
			names, total = names+1, total+int(hits)
		}
	}
	if names != maxUnreported/2+1 || total != maxUnreported/2*maxClaim+5 || len(reports.byFace[1].brought) != 0 {
		t.Errorf("%d hits on %d names, with %v still charged", total, names, reports.byFace[1].brought)
	}
}

func TestOneReportFadesOtherCountsOnce(t *testing.T) {
	l, read := NewLearner(1, Scheme{}, nil), ndn.MustParseName("/read")
	for range 8 {
		l.Count(read, read.Hash())
	}
	var report []byte
	for i := range 30 {
		report = appendClaim(report, fmt.Sprint("/", i), math.MaxUint32)
	}
	l.ReadReport(nil, report)
	if h := l.candidates.Find(read, read.Hash()); h == 0 || l.candidates.At(h).score != 8*decay {
		t.Error("the report ended more than one epoch")
	}
}
