package metrics

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func packet(kind ndn.Kind, op ndn.Op, content ndn.ContentType) *ndn.Packet {
	return &ndn.Packet{Message: &ndn.Message{Kind: kind, ContentType: content, Size: 896}, Header: ndn.Header{Op: op}}
}

func TestWhatEachPacketCountsAs(t *testing.T) {
	for name, c := range map[string]struct {
		packet                *ndn.Packet
		bytes, objects, extra float64
	}{
		"answer":       {packet(ndn.Data, ndn.OpNone, ndn.ContentBlob), 896, 1, 0},
		"push":         {packet(ndn.Data, ndn.OpPush, ndn.ContentBlob), 896, 1, 1},
		"removal":      {packet(ndn.Data, ndn.OpRemove, ndn.ContentBlob), 64, 0, 1},
		"no such name": {packet(ndn.Data, ndn.OpNone, ndn.ContentNack), 64, 0, 0},
		"validation":   {packet(ndn.Signal, ndn.OpNone, 0), 64, 0, 1},
		"pushed copy":  {packet(ndn.Data, ndn.OpCopy, ndn.ContentBlob), 896, 1, 0},
		"announcement": {packet(ndn.Data, ndn.OpAnnounce, ndn.ContentMobility), 64, 0, 0},
		"receipt":      {packet(ndn.Signal, ndn.OpReceipt, 0), 64, 0, 0},
		"Interest":     {packet(ndn.Interest, ndn.OpNone, 0), 64, 0, 0},
	} {
		var tally Tally
		tally.OriginSent(c.packet)
		want := Figures{
			OriginPacketsPerS: 1, OriginBytesPerS: c.bytes, OriginObjectsPerS: c.objects,
			ExtraPacketShare: c.extra, ExtraByteShare: c.extra, DurationS: 1,
		}
		if got := tally.Figures(time.Second); got != want {
			t.Errorf("%s:\n got %+v\nwant %+v", name, got, want)
		}
	}
}

func TestFigures(t *testing.T) {
	tally := Tally{Routers: RouterCounts{Lookups: 10, Hits: 2}}
	tally.Read(Read{Hit: true})
	tally.Read(Read{Latency: 4 * time.Millisecond, Hops: 1, Hit: true, Stale: true})
	tally.Read(Read{Latency: 20 * time.Millisecond, Hops: 5})
	tally.FailedRead()
	tally.Write(7 * time.Millisecond)
	tally.OriginSent(packet(ndn.Data, ndn.OpNone, ndn.ContentBlob))
	tally.OriginSent(packet(ndn.Signal, ndn.OpRemove, 0))
	tally.OriginSent(packet(ndn.Signal, ndn.OpRemove, 0))
	tally.LinkCarried(packet(ndn.Interest, ndn.OpNone, 0))
	tally.LinkCarried(packet(ndn.Data, ndn.OpNone, ndn.ContentBlob))

	want := Figures{
		Requests: 4, FailedReads: 1, HitRatio: 0.5, LookupHitRatio: 0.2, StaleReads: 1,
		OriginObjectsPerS: 0.5, OriginPacketsPerS: 1.5, OriginBytesPerS: 512,
		ExtraPacketShare: 2.0 / 3, ExtraByteShare: 0.125,
		LatencyMsMean: 8, LatencyMsP99: 20, HopsMean: 2, NetworkBytesPerS: 480, WriteMsP99: 7, DurationS: 2,
	}
	if got := tally.Figures(2 * time.Second); got != want {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func TestNothingCountedInNoTimeGivesZeros(t *testing.T) {
	var tally Tally
	tally.LinkCarried(packet(ndn.Interest, ndn.OpNone, 0))
	if got := tally.Figures(0); got != (Figures{}) {
		t.Errorf("got %+v", got)
	}
}

func TestEveryFigureHasItsColumn(t *testing.T) {
	fields := reflect.TypeFor[Figures]().NumField()
	columns := slices.Concat(Columns, MobilityColumns)
	if len(columns) != fields {
		t.Fatalf("%d columns for %d figures", len(columns), fields)
	}
	for i, column := range columns {
		var f Figures
		field := reflect.ValueOf(&f).Elem().Field(i)
		field.Set(reflect.ValueOf(30_000_000).Convert(field.Type()))
		if got := Exact(column.Value(&f)); got != "30000000" {
			t.Errorf("%s is %s, want field %d", column.Key, got, i)
		}
	}
}
