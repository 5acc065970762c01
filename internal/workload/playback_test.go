package workload

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/trace"
)

func play(t *testing.T, text string, pace Pace) *Playback {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	survey, err := SurveyTrace(path, trace.Options{}, math.MaxInt64)
	if err != nil {
		t.Fatal(err)
	}
	p, err := Play(path, trace.Options{}, survey, pace)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func TestPlaybackTimes(t *testing.T) {
	for _, c := range []struct {
		times string
		speed float64
		want  string
	}{
		{"0.25 0.250000001 3", 1, "[250ms 250.000001ms 3s]"},
		{"1700000000 1700000002 1700000003", 2, "[0s 1s 1.5s]"},
		{"50 50 50 50 51 53 53", 1, "[0s 250ms 500ms 750ms 1s 3s 3.25s]"},
		{"50 52 51 53", 1, "[0s 2s 2.5s 3s]"},
	} {
		p := play(t, "time,key\n"+strings.ReplaceAll(c.times+" ", " ", ",7\n"), Pace{Consumers: 1, Speed: c.speed})
		var got []string
		for e := p.NextRead(); e.At != End; e = p.NextRead() {
			got = append(got, e.At.String())
		}
		if fmt.Sprint(got) != c.want || p.Err() != nil {
			t.Errorf("%s: got %v (%v), want %s", c.times, got, p.Err(), c.want)
		}
	}
}

func TestATraceWithoutTimesKeepsItsOrderAndTheRate(t *testing.T) {
	const pairs = 10_000
	text, pace := "key,op\n"+strings.Repeat("1,read\n1,write\n", pairs), Pace{Seed: 1, Consumers: 4, Rate: 100}
	reads, writes := play(t, text, pace), play(t, text, pace)
	var last Event
	byConsumer := make([]float64, pace.Consumers)
	for range pairs {
		read, write := reads.NextRead(), writes.NextWrite()
		if read.At < last.At || write.At < read.At {
			t.Fatalf("a read at %v between writes at %v and %v", read.At, last.At, write.At)
		}
		byConsumer[read.Consumer]++
		last = write
	}
	if rate := pairs / last.At.Seconds(); math.Abs(rate-100) > 3 || math.Abs(byConsumer[3]-pairs/4) > 150 {
		t.Errorf("%.1f reads a second, by consumer %v", rate, byConsumer)
	}
}
