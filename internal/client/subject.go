package client

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	headLifetime = 2 * time.Second
	// maxHeadWait renews an Interest before it expires at the routers.
	maxHeadWait = headLifetime / 2
	// answerHorizon is how long after an Interest its answer may still arrive.
	answerHorizon = headLifetime + 500*time.Millisecond

	// refusalGrace is how long a missing route or connection gets to appear.
	refusalGrace = time.Second
	maxPause     = 100 * time.Millisecond
)

// echo is what the first hop has been seen to do with PIT tokens.
type echo uint8

const (
	echoUnknown echo = iota
	echoes
	echoesNot
)

// headRead is where a caller hears the outcome of one read. It has room for that.
type headRead chan headResult

type headResult struct {
	head *Head
	err  error
}

// subject is the reading of one name's head. It has one question out at a time,
// since a stock forwarder remembers only one Interest for each name and face.
// A read never joins a question already asked, whose answer may be older than
// the read: it waits for the next, and shares that with all who waited.
type subject struct {
	name ndn.Name
	question
	waiting []headRead

	// unanswered counts the Interests, of this question or earlier ones, that may
	// yet be answered. lastSent is when the last of them left.
	unanswered int
	lastSent   time.Duration
}

// question is one Interest and its retransmissions. It is open while it has reads.
type question struct {
	reads []headRead
	token ndn.Token
	nonce uint32
	sends int
	// wait is the current retransmission timeout, and due the time of the next Interest.
	wait, due time.Duration
	// alone is set once no earlier question can still be answered, so that an
	// answer without a token must be to this one.
	alone bool
	// giveUp is when a refusal becomes final. It is zero before the first.
	giveUp time.Duration
	// pinned is the first segment of the version that an answer pointed to, or nil.
	pinned ndn.Name
}

func (n *node) startRead(now time.Duration, name ndn.Name, out *ndn.Outbox) headRead {
	s := n.subjects[string(name)]
	if s == nil {
		s = &subject{name: slices.Clone(name)}
		n.subjects[string(name)] = s
	}
	read := make(headRead, 1)
	s.waiting = append(s.waiting, read)
	n.advance(now, s, out)
	return read
}

func (n *node) cancelRead(now time.Duration, name ndn.Name, read headRead, out *ndn.Outbox) {
	if s := n.subjects[string(name)]; s != nil {
		same := func(other headRead) bool { return other == read }
		s.reads, s.waiting = slices.DeleteFunc(s.reads, same), slices.DeleteFunc(s.waiting, same)
		n.advance(now, s, out)
	}
}

// advance does whatever a subject is ready for, after any change to it.
func (n *node) advance(now time.Duration, s *subject, out *ndn.Outbox) {
	quiet := s.lastSent + answerHorizon
	if now >= quiet {
		s.unanswered = 0
	}
	if n.face == 0 && len(s.reads) > 0 && now >= s.due {
		s.refuse(now, ErrNotConnected)
	}
	if len(s.reads) == 0 && len(s.waiting) > 0 {
		n.lastToken++
		s.question = question{reads: s.waiting, token: ndn.NumberedToken(n.lastToken), wait: n.headRTT.timeout(), due: now}
		s.waiting = nil
	}
	s.alone = s.alone || s.unanswered == 0
	switch open := len(s.reads) > 0; {
	case !open && (s.unanswered == 0 || n.echo == echoes):
		delete(n.subjects, string(s.name))
	case !open, n.echo == echoesNot && !s.alone:
		n.wakeBy(quiet)
	default:
		if now >= s.due && n.face != 0 {
			n.ask(now, s, out)
		}
		n.wakeBy(s.due)
	}
}

func (n *node) ask(now time.Duration, s *subject, out *ndn.Outbox) {
	name, options := s.name, ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true, Lifetime: headLifetime}
	if s.pinned != nil {
		name, options = s.pinned, ndn.InterestOptions{Lifetime: headLifetime}
	}
	p := n.send(name, options, out)
	p.Token, s.nonce = s.token, p.Nonce
	s.wait = min(s.wait, maxHeadWait)
	s.lastSent, s.due = now, now+s.wait
	s.wait *= 2
	s.sends++
	s.unanswered++
}

func (n *node) onHead(now time.Duration, p *ndn.Packet, out *ndn.Outbox) {
	s := n.subjects[string(p.Subject)]
	if s == nil {
		return
	}
	bound := p.Token == s.token
	switch {
	case !p.Token.IsZero():
		n.echo = echoes
	case n.echo == echoes:
		return
	default:
		n.echo, bound = echoesNot, s.alone && s.sends > 0
	}
	s.unanswered = max(s.unanswered-1, 0)
	if bound && len(s.reads) > 0 {
		if s.sends == 1 {
			n.headRTT.sample(now - s.lastSent)
		}
		if err := n.verify(p.Message); err != nil {
			s.finish(nil, err)
		} else {
			s.finish(newHead(s.name, p))
		}
	}
	n.advance(now, s, out)
}

// onHeadNack goes by the nonce, which every forwarder returns.
func (n *node) onHeadNack(now time.Duration, p *ndn.Packet, out *ndn.Outbox) {
	s := n.subjects[string(p.Name)]
	if s == nil {
		return
	}
	s.unanswered = max(s.unanswered-1, 0)
	if p.Nonce == s.nonce && !isPassing(p.Nack) {
		s.refuse(now, noRoute(p))
	}
	n.advance(now, s, out)
}

// refuse has a question asked again soon, or ends it if its grace has run out.
func (q *question) refuse(now time.Duration, cause error) {
	if q.giveUp == 0 {
		q.giveUp = now + refusalGrace
	}
	if now >= q.giveUp {
		q.finish(nil, cause)
		return
	}
	refusedFor := now - (q.giveUp - refusalGrace)
	q.due = now + min(max(refusedFor, minPause), maxPause)
}

func (q *question) finish(head *Head, err error) {
	for _, read := range q.reads {
		read <- headResult{head, err}
	}
	q.reads = nil
}
