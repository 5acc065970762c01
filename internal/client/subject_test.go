package client

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

var object = ndn.MustParseName("/p/object")

// bench drives a node by hand, and plays its first hop.
type bench struct {
	*testing.T
	node *node
	pool ndn.Pool
	out  ndn.Outbox
	now  time.Duration
}

func newBench(t *testing.T) *bench {
	b := &bench{T: t, now: time.Hour}
	b.node = newNode(&b.pool, 1, nil)
	b.node.FaceUp(b.now, 1, true, &b.out)
	t.Cleanup(func() {
		b.wait(time.Minute)
		if b.out.Reset(); b.pool.Live() != 0 || len(b.node.subjects) != 0 {
			t.Errorf("%d messages and %d subjects are left", b.pool.Live(), len(b.node.subjects))
		}
	})
	return b
}

func (b *bench) read() headRead { return b.node.startRead(b.now, object, &b.out) }

func (b *bench) wait(d time.Duration) {
	end := b.now + d
	for b.node.Deadline() <= end {
		b.now = max(b.now, b.node.Deadline())
		b.node.Tick(b.now, &b.out)
	}
	b.now = end
}

// sent checks how many Interests have gone so far, and returns the last.
func (b *bench) sent(count int) ndn.Packet {
	b.Helper()
	if len(b.out.Sends) != count {
		b.Fatalf("%d Interests were sent, want %d", len(b.out.Sends), count)
	}
	return b.out.Sends[count-1].Packet
}

func (b *bench) answer(version uint64, token ndn.Token) {
	data := b.pool.NewData(slices.Clone(object).AppendHead(version), ndn.DataOptions{})
	defer data.Release()
	b.node.Receive(b.now, 1, &ndn.Packet{Message: data, Token: token}, &b.out)
}

func (b *bench) refuseLast(reason ndn.NackReason) {
	nack := b.sent(len(b.out.Sends))
	nack.Nack = reason
	b.node.Receive(b.now, 1, &nack, &b.out)
}

// got checks a read's version. Zero means that it is still waiting.
func (b *bench) got(read headRead, want uint64) {
	b.Helper()
	version := uint64(0)
	if len(read) > 0 {
		result := <-read
		if result.err != nil {
			b.Fatal(result.err)
		}
		version = result.head.Version
	}
	if version != want {
		b.Fatalf("read version %d, want %d", version, want)
	}
}

func TestARetransmissionKeepsItsTokenAndChangesItsNonce(t *testing.T) {
	b := newBench(t)
	read := b.read()
	first := b.sent(1)
	b.wait(initialRTO)
	if second := b.sent(2); second.Token != first.Token || second.Nonce == first.Nonce || first.Token.IsZero() {
		t.Errorf("sent %+v, then %+v", first, second)
	}
	b.answer(1, first.Token)
	b.got(read, 1)
}

func TestAReadTakesNoAnswerToAnEarlierQuestion(t *testing.T) {
	b := newBench(t)
	early, late, later := b.read(), b.read(), b.read()
	old := b.sent(1).Token
	b.answer(1, old)
	b.got(early, 1)
	b.answer(1, old)         // a duplicate
	b.answer(1, ndn.Token{}) // unsolicited, from a hop that does echo
	b.got(late, 0)
	b.answer(2, b.sent(2).Token)
	b.got(late, 2)
	b.got(later, 2)
}

func TestWithoutTokensReadsFollowOneAnotherAtOnce(t *testing.T) {
	b := newBench(t)
	early, late := b.read(), b.read()
	b.answer(1, ndn.Token{})
	b.got(early, 1)
	b.got(late, 0)
	b.sent(2)
	b.answer(2, ndn.Token{})
	b.got(late, 2)
}

func TestWithoutTokensAReadOutwaitsEarlierInterests(t *testing.T) {
	for name, settle := range map[string]func(*bench){
		"answered": func(b *bench) { b.answer(1, ndn.Token{}) },
		"expired":  func(b *bench) { b.wait(answerHorizon) },
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t)
			early := b.read()
			b.wait(initialRTO)
			b.answer(1, ndn.Token{})
			b.got(early, 1)
			late := b.read()
			b.sent(2)
			settle(b)
			b.got(late, 0)
			b.sent(3)
			b.answer(2, ndn.Token{})
			b.got(late, 2)
		})
	}
}

func TestTheAnswerToAnAbandonedReadIsNotTaken(t *testing.T) {
	b := newBench(t)
	b.node.cancelRead(b.now, object, b.read(), &b.out)
	read := b.read() // before anything is known of the first hop
	b.answer(1, ndn.Token{})
	b.got(read, 0)
	b.wait(answerHorizon)
	b.answer(2, ndn.Token{})
	b.got(read, 2)
}

func TestNoRouteEndsAReadAfterItsGrace(t *testing.T) {
	b := newBench(t)
	read, start := b.read(), b.now
	for refused := 0; len(read) == 0 && b.now < start+time.Minute; b.wait(ms) {
		if len(b.out.Sends) > refused {
			refused++
			b.refuseLast(ndn.NackNoRoute)
		}
	}
	if took := b.now - start; took < refusalGrace || took > refusalGrace+2*maxPause || len(b.out.Sends) > 20 {
		t.Fatalf("gave up after %v and %d Interests", took, len(b.out.Sends))
	}
	if err := (<-read).err; !errors.Is(err, ErrNoRoute) {
		t.Errorf("got %v", err)
	}
}

func TestCongestionOnlyDelaysARead(t *testing.T) {
	b := newBench(t)
	read := b.read()
	for range 5 {
		b.refuseLast(ndn.NackCongestion)
		b.wait(maxHeadWait)
	}
	b.answer(1, b.sent(6).Token)
	b.got(read, 1)
}

func TestAReadOutlivesAShortDisconnectionButNotALongOne(t *testing.T) {
	b := newBench(t)
	read := b.read()
	b.node.FaceDown(b.now, 1, &b.out)
	b.wait(refusalGrace / 2)
	b.node.FaceUp(b.now, 2, true, &b.out)
	b.answer(1, b.sent(2).Token)
	b.got(read, 1)

	b.node.FaceDown(b.now, 2, &b.out)
	read = b.read()
	if b.wait(refusalGrace + 2*maxPause); len(read) == 0 || !errors.Is((<-read).err, ErrNotConnected) {
		t.Error("the read did not fail for want of a connection")
	}
}
