package ndn

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// unhex reads spaced hexadecimal. "(…)" stands for its contents after their length.
func unhex(text string) []byte {
	stack := [][]byte{nil}
	for word := range strings.FieldsSeq(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text)) {
		top := len(stack) - 1
		switch word {
		case "(":
			stack = append(stack, nil)
		case ")":
			size := len(stack[top])
			length := []byte{byte(size)}
			if size >= 253 {
				length = []byte{253, byte(size >> 8), byte(size)}
			}
			stack[top-1] = append(append(stack[top-1], length...), stack[top]...)
			stack = stack[:top]
		default:
			b, err := hex.DecodeString(word)
			if err != nil {
				panic(err)
			}
			stack[top] = append(stack[top], b...)
		}
	}
	return stack[0]
}

func zeros(n int) string { return strings.Repeat("00", n) }

// Pieces for unhex.
const (
	nameA     = " 07(08(61)) "
	interestA = " 05(" + nameA + ") "
	unsigned  = " 16(1b(00)) 17() "
	dataA     = " 06(" + nameA + unsigned + ") "
)

func mustDecode(t failer, pool *Pool, frame []byte) *Packet {
	t.Helper()
	p := new(Packet)
	if err := pool.Decode(frame, p); err != nil {
		t.Fatalf("Decode(%x): %v", frame, err)
	}
	return p
}

func mustEncode(t failer, p *Packet) []byte {
	t.Helper()
	frame, err := AppendPacket(nil, p)
	if err != nil {
		t.Fatalf("AppendPacket(%s): %v", view(p), err)
	}
	return frame
}

func wantBytes(t failer, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Fatalf("\n got %x\nwant %x", got, want)
	}
}

// view is all that the core can see of a packet, its bytes apart.
func view(p *Packet) string {
	final, hasFinal := p.FinalBlock()
	return fmt.Sprintln(p.Kind, p.Name, p.Hash, p.Subject, p.SubjectHash, p.Version, p.CanBePrefix, p.MustBeFresh,
		p.Lifetime, p.Hint, p.Hint == nil, string(p.Parameters()), p.ContentType, p.Freshness, p.Size, final, hasFinal,
		p.Nonce, p.HasNonce, p.HopLimit, p.HasHopLimit, p.Nack, p.NoCache, p.Token, p.Header)
}

func wantView(t failer, got, want *Packet) {
	t.Helper()
	if view(got) != view(want) {
		t.Fatalf("\n got %swant %s", view(got), view(want))
	}
}

func drawName(t *rapid.T) Name {
	types := rapid.SampledFrom([]uint64{8, 8, 8, 3, 32, 50, 52, 54, 56, 58, 252, 253, 65535})
	values := rapid.OneOf(
		rapid.SliceOfN(rapid.Byte(), 0, 9),
		rapid.SliceOfN(rapid.SampledFrom([]byte{'.', 0}), 0, 4),
		rapid.SliceOfN(rapid.Just(byte('x')), 250, 256),
	)
	var name Name
	for range rapid.IntRange(0, 4).Draw(t, "components") {
		name = name.Append(types.Draw(t, "type"), values.Draw(t, "value"))
	}
	if rapid.Bool().Draw(t, "head") {
		name = name.AppendHead(rapid.Uint64().Draw(t, "version"))
	}
	return name
}

// drawPacket makes a packet from fields, small enough to encode.
func drawPacket(t *rapid.T, pool *Pool) *Packet {
	flip := func(label string) bool { return rapid.Bool().Draw(t, label) }
	period := time.Duration(rapid.Int64Range(0, int64(MaxPeriod)).Draw(t, "period"))
	name, p := drawName(t), new(Packet)
	switch rapid.SampledFrom([]Kind{Interest, Data, Signal}).Draw(t, "kind") {
	case Interest:
		p.Message = pool.NewInterest(append(MustParseName("/i"), name...), InterestOptions{flip("prefix"), flip("fresh"), period})
		if flip("hint") {
			p.Hint = drawName(t)
		}
		drawHopFields(t, p)
		p.Nack = rapid.SampledFrom([]NackReason{0, NackCongestion, NackDuplicate, NackNoRoute, NackUnspecified}).Draw(t, "nack")
	case Data:
		contentType := ContentType(rapid.Uint64().Draw(t, "content type"))
		p.Message = pool.NewData(name, DataOptions{contentType, period, rapid.IntRange(0, MaxContentSize).Draw(t, "size")})
		p.NoCache = flip("no cache")
	case Signal:
		p.Message = pool.NewSignal(name)
	}
	p.Token = tokenOf(rapid.SliceOfN(rapid.Byte(), 0, MaxTokenSize).Draw(t, "token"))
	if flip("header") {
		p.Header = rapid.Make[Header]().Draw(t, "header")
		p.Detail = rapid.SliceOfN(rapid.Byte(), 0, MaxDetailSize).Draw(t, "detail")
		p.Report = rapid.SliceOfN(rapid.Byte(), 0, MaxDetailSize).Draw(t, "report")
		p.Trail.Weight = rapid.Float32Min(0).Draw(t, "weight")
	}
	return p
}

func drawHopFields(t *rapid.T, p *Packet) {
	p.Nonce, p.HopLimit = 0, 0
	if p.HasNonce = rapid.Bool().Draw(t, "has nonce"); p.HasNonce {
		p.Nonce = rapid.Uint32().Draw(t, "nonce")
	}
	if p.HasHopLimit = rapid.Bool().Draw(t, "has hop limit"); p.HasHopLimit {
		p.HopLimit = rapid.Uint8().Draw(t, "hop limit")
	}
}

func wantNoAllocations(t *testing.T, what string, f func()) {
	t.Helper()
	if n := testing.AllocsPerRun(20, f); n != 0 {
		t.Errorf("%s allocates %v times", what, n)
	}
}
