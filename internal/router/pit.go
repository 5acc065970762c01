package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/placement"
	"github.com/freshet-ndn/freshet/internal/slab"
)

const (
	// maxReaders bounds the Interests that wait on one entry.
	maxReaders = 1024
	// maxEntriesPerName bounds the entries that differ only in hint or version held, which every look-up walks.
	maxEntriesPerName = 256
	// maxLifetime bounds how long an Interest is pending, whatever it asks.
	maxLifetime = time.Hour
	tokenMask   = 1<<48 - 1
)

// pit is the pending Interest table.
type pit struct {
	slab.Table[pending]
	// timers holds when each entry expires, and hedges when a steered one's lane is overdue.
	timers, hedges slab.Timers
	limit          int
	lastToken      uint64
	// How many entries could match Data of another name. While these are zero, Data costs one look-up.
	byPrefix, byDigest int
	// prefixesOfSize counts those of byPrefix by their names' size, so that Data hashes only the prefixes that could match.
	prefixesOfSize []int32

	shares faceMap[share]
	// bytes is the sum of the shares'.
	bytes int
}

// pending is the Interests that one answer would satisfy.
type pending struct {
	// interest is the first of them, retained.
	interest *ndn.Message
	// conditional and have are part of the key: a confirmation is of use only to those who hold that version.
	conditional bool
	have        uint64
	byDigest    bool
	// way and reach are part of the key too.
	way
	reach reach
	// opener is the share of the face that made the entry, and cost what each reader is charged.
	opener *share
	cost   int
	detour detour
	// bypass is whether every reader has bypassed the store, and trail is the nearest one's.
	bypass bool
	trail  ndn.Trail
	// held, if it has a message, is the retained copy that this router is asking the origin to confirm.
	held consistency.Copy
	// token goes upstream, and binds a head to the Interest that asked for it.
	token uint64
	// asked is when that token was first sent.
	asked time.Duration
	// shared is whether it has ever had more than one reader.
	shared bool
	// lastSent and patience space out retransmissions.
	lastSent, patience time.Duration

	readers []reader
	tries   []try
}

// reader is an Interest that waits: NFD's in-record, but one for each token on a face.
type reader struct {
	share       *share
	face        ndn.FaceID
	nonce       uint32
	expires     time.Duration
	flags       ndn.Flags
	hopLimit    uint8
	hasHopLimit bool
	// late is whether its read may have begun after the entry's Interest left.
	late bool
	// lane is the one it came in, which its answer goes back in.
	lane  ndn.Lane
	token ndn.Token
}

// try is a face that the Interest was sent to: NFD's out-record.
type try struct {
	face ndn.FaceID
	// from is the face of the reader that it was sent for.
	from  ndn.FaceID
	nonce uint32
	lane  ndn.Lane
	sent  time.Duration
	nack  ndn.NackReason
}

// find returns the entry that an Interest would join, or has looped back to, or zero.
func (t *pit) find(face ndn.FaceID, p *ndn.Packet, w way) slab.Handle {
	h := t.Find(p.Name, p.Hash)
	for ; h != 0; h = t.Next(h) {
		e := t.At(h)
		if e.way == w && e.interest.CanBePrefix == p.CanBePrefix && e.interest.MustBeFresh == p.MustBeFresh &&
			e.conditional == p.Flags.Has(ndn.Conditional) && e.have == p.Have && e.interest.Hint.Equal(p.Hint) &&
			(e.reach == reachOf(p) || e.hasLooped(face, p.Nonce)) {
			break
		}
	}
	return h
}

// findBound returns the entry for name that sent an answer's token to face, in its lane, or zero.
func (t *pit) findBound(name ndn.Name, hash uint64, face ndn.FaceID, answer *ndn.Packet) slab.Handle {
	number, ok := answer.Token.Number()
	h := t.Find(name, hash)
	for h != 0 && (!ok || t.At(h).token != number || t.At(h).tryOn(face, answer.Lane) == nil) {
		h = t.Next(h)
	}
	return h
}

// add makes an entry with no readers yet, or returns zero if there is no room.
func (t *pit) add(now time.Duration, s *share, p *ndn.Packet, course placement.Course) slab.Handle {
	namesakes, opened, cost := 0, 0, readerCost(p.Message)
	for h := t.Find(p.Name, p.Hash); h != 0; h = t.Next(h) {
		if namesakes++; t.At(h).opener == s {
			opened++
		}
	}
	if !mayGrow(s.readers, t.limit-t.Len()) || !mayGrow(opened, maxEntriesPerName-namesakes) || !t.hasBytesFor(s, cost) {
		return 0
	}
	h := t.Insert(p.Name, p.Hash)
	e := t.At(h)
	e.interest, e.conditional, e.have = p.Retain(), p.Flags.Has(ndn.Conditional), p.Have
	_, e.byDigest = splitDigest(p.Name)
	e.way, e.detour, e.bypass, e.trail = wayOf(p, course), detour{lane: course.Lane, wait: course.Wait}, course.Bypass, p.Trail
	e.reach, e.opener, e.cost, e.shared = reachOf(p), s, cost, false
	t.startAsking(now, e)
	t.count(e, 1)
	return h
}

// startAsking gives an entry a new token, so that no head sent before now can satisfy it.
func (t *pit) startAsking(now time.Duration, e *pending) {
	t.lastToken++
	e.token, e.asked, e.patience, e.tries = t.lastToken&tokenMask, now, minPatience, e.tries[:0]
}

func (t *pit) count(e *pending, change int) {
	if e.interest.CanBePrefix {
		size := len(e.interest.Name)
		for len(t.prefixesOfSize) <= size {
			t.prefixesOfSize = append(t.prefixesOfSize, 0)
		}
		t.byPrefix += change
		t.prefixesOfSize[size] += int32(change)
	}
	if e.byDigest {
		t.byDigest += change
	}
}

func (t *pit) remove(h slab.Handle) {
	e := t.At(h)
	t.count(e, -1)
	t.dropReaders(e, func(*reader) bool { return true })
	e.interest.Release()
	if e.held.Message != nil {
		e.held.Release()
	}
	e.interest, e.held.Message = nil, nil
	t.timers.Stop(h)
	t.hedges.Stop(h)
	t.Delete(h)
}

// wait makes p's sender one of an entry's readers, or renews it. It returns nil if there is no room.
func (t *pit) wait(now time.Duration, h slab.Handle, face ndn.FaceID, s *share, p *ndn.Packet) (rd *reader, renewed bool) {
	e := t.At(h)
	if rd = e.readerFor(face, p); rd != nil {
		// Without a token, a retransmission cannot be told from the application's next read.
		renewed, rd.late = true, rd.late || p.Token.IsZero()
	} else {
		if len(e.readers) > 0 && !t.mayJoin(now, e, s) {
			return nil, false
		}
		t.charge(e, s, 1)
		e.shared = len(e.tries) > 0
		e.readers = append(e.readers, reader{share: s, face: face, token: p.Token, lane: p.Lane, late: e.shared})
		rd = &e.readers[len(e.readers)-1]
	}
	rd.nonce, rd.flags, rd.hopLimit, rd.hasHopLimit = p.Nonce, p.Flags, p.HopLimit, p.HasHopLimit
	rd.expires = now + min(p.Lifetime, maxLifetime)
	if expires := t.timers.At(h); expires == ndn.Never || expires < rd.expires {
		t.timers.Set(h, rd.expires)
	}
	return rd, renewed
}

// sent reports whether an Interest is this reader's, sent again.
func (rd *reader) sent(face ndn.FaceID, p *ndn.Packet) bool {
	return rd.face == face && rd.token == p.Token && rd.lane == p.Lane
}

func (e *pending) readerFor(face ndn.FaceID, p *ndn.Packet) *reader {
	for i := range e.readers {
		if rd := &e.readers[i]; rd.sent(face, p) {
			return rd
		}
	}
	return nil
}

func (e *pending) tryOn(face ndn.FaceID, lane ndn.Lane) *try {
	for i := range e.tries {
		if e.tries[i].face == face && e.tries[i].lane == lane {
			return &e.tries[i]
		}
	}
	return nil
}

// failTriesOn gives up the tries on a face that has closed, and reports whether any was open.
func (e *pending) failTriesOn(face ndn.FaceID) (failed bool) {
	for i := range e.tries {
		if t := &e.tries[i]; t.face == face && t.nack == 0 {
			t.nack, failed = ndn.NackNoRoute, true
		}
	}
	return failed
}

// hasLooped reports whether an Interest with this nonce has already come by another face.
func (e *pending) hasLooped(face ndn.FaceID, nonce uint32) bool {
	for i := range e.readers {
		if rd := &e.readers[i]; rd.nonce == nonce {
			return rd.face != face
		}
	}
	return slices.ContainsFunc(e.tries, func(t try) bool { return t.nonce == nonce })
}
