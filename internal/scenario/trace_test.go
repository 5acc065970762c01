package scenario

import (
	"bytes"
	"strings"
	"testing"
)

func TestATraceGivesTheRunItsLength(t *testing.T) {
	file := "trace.file=" + write(t, "keys.txt", strings.Repeat("a\nb\n", 50))
	for _, c := range []struct {
		text             string
		sets             []string
		warmup, requests int64
	}{
		{"format: 1", nil, 20, 80},
		{"warmup: 0", nil, 0, 100},
		{"requests: 40", nil, 10, 40},
		{"requests: 95", nil, 5, 95},
		{"warmup: 1\nrequests: 2", nil, 1, 2},
		{"warmup: 1000\nrequests: 2000", nil, 20, 80},
		{"warmup: 1000\nrequests: 2000", []string{"warmup=7"}, 7, 93},
	} {
		s := first(t, c.text, append(c.sets, file)...)
		if s.Warmup != c.warmup || s.Requests != c.requests || s.Consistency.Popularity != Learned {
			t.Errorf("%q %q: %d and %d, popularity %s", c.text, c.sets, s.Warmup, s.Requests, s.Consistency.Popularity)
		}
	}
	refusal(t, "need 101 reads", file, "requests=101")
	refusal(t, "need 101 reads", file, "warmup=100")
	refusal(t, "no ranks", file, "consistency.popularity=known")
	refusal(t, "needs catalog.objects", file, "cache.size=1%")
	refusal(t, "trace.speed needs trace.file", "trace.speed=2")
	refusal(t, "file does not exist", "trace.file=absent.csv")
	refusal(t, "holds no reads", "trace.file="+write(t, "t.csv", "key,op\n1,write\n"))
	refusal(t, "t.csv:3: ", "trace.file="+write(t, "t.csv", "key,size\n1,5\n2,big\n"))
}

func TestEveryTraceKey(t *testing.T) {
	file := write(t, "t.csv", "\ufeffwann;was;wie;gross;wer\r\n1000000;a;lies;10;x\r\n1001000;a;setze;20;x\r\n1004000;b;lies;30;y\r\n")
	s := first(t, "trace:\r\n  format: CSV\r\n  speed: 3\r\n  header: true\r\n  time_unit: ms\r\n"+
		"  columns: {time: wann, key: 2, op: wie, size: gross, client: wer}\r\n  ops: {read: lies, write: [setze], delete: []}\r\n", "trace.file="+file)
	if got := s.Trace; got.Reads != 2 || got.Writes != 1 || got.LargestSize != 30 || !got.HasClients || s.RequestRate() != 1.5 {
		t.Errorf("got %+v at %g a second", got.Survey, s.RequestRate())
	}
}

func TestTheDigestFollowsATracesRecords(t *testing.T) {
	digest := func(text string) []byte {
		return load(t, "", []string{"trace.file=" + write(t, "t.txt", text)}, nil).DataDigest
	}
	if !bytes.Equal(digest("1\n2\n"), digest("1\r\n2\r\n")) || bytes.Equal(digest("1\n2\n"), digest("1\n3\n")) {
		t.Error("the digest does not follow the records")
	}
}
