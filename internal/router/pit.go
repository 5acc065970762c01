package router

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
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
	// timers holds when each entry expires, and hedges when a steered one's lane is overdue.
	timers, hedges slab.Timers
	slab.Bins[pending]
	// limit bounds the entries, and byteLimit their bytes.
	limit, byteLimit int
	lastToken        uint64
	// How many entries could match Data of another name. While these are zero, Data costs one look-up.
	byPrefix, byDigest int
	// prefixesOfSize counts those of byPrefix by their names' size, so that Data hashes only the prefixes that could match.
	prefixesOfSize []int32

	shares slab.ByFace[share]
	// bytes is the sum of the shares'.
	bytes int
}

// pending is the Interests that one answer would satisfy. What every entry uses comes first.
type pending struct {
	// interest is the first of them, retained.
	interest *ndn.Message
	readers  []reader
	tries    []try
	// opener is the share of the face that made the entry, and cost what each reader is charged.
	opener *share
	cost   int
	// token goes upstream, and binds a head to the Interest that asked for it.
	token uint64
	// asked is when that token was first sent.
	asked time.Duration
	// lastSent and patience space out retransmissions.
	lastSent, patience time.Duration
	// reach, conditional, have and way are part of the key: a confirmation is of use only to those who hold that version.
	reach       reach
	conditional bool
	byDigest    bool
	// shared is whether it has ever had more than one reader.
	shared bool
	// bypass is whether every reader has bypassed the store, and trail is the nearest one's.
	bypass bool
	have   uint64
	way
	trail ndn.Trail
	// held, if it has a message, is the retained copy that this router is asking the origin to confirm.
	held   consistency.Copy
	detour detour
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
	nack  ndn.NackReason
	lane  ndn.Lane
	sent  time.Duration
}

func newPIT(limit int, lastToken uint64) pit {
	return pit{limit: limit, byteLimit: max(limit*bytesPerEntry, minPendingBytes), lastToken: lastToken}
}

// first returns the newest entry for a name, or zero, and next the one after h.
func (t *pit) first(name ndn.Name, hash uint64) slab.Handle { return t.search(t.Newest(hash), name) }
func (t *pit) next(h slab.Handle) slab.Handle               { return t.search(t.Older(h), t.At(h).interest.Name) }

func (t *pit) search(h slab.Handle, name ndn.Name) slab.Handle {
	for h != 0 && !t.At(h).interest.Name.Equal(name) {
		h = t.Older(h)
	}
	return h
}

// find returns the entry that an Interest would join, or has looped back to, or zero.
func (t *pit) find(face ndn.FaceID, p *ndn.Packet, w way) slab.Handle {
	h := t.first(p.Name, p.Hash)
	for ; h != 0; h = t.next(h) {
		e := t.At(h)
		if e.way == w && e.interest.CanBePrefix == p.CanBePrefix && e.interest.MustBeFresh == p.MustBeFresh &&
			e.conditional == p.Flags.Has(ndn.Conditional) && e.have == p.Have && e.interest.Hint.Equal(p.Hint) &&
			(e.reach == reachOf(p) || e.hasLooped(face, p.Nonce)) {
			break
		}
	}
	return h
}

// findBound returns the entry for an answer's subject that sent its token to face, in its lane, or zero and nil.
func (t *pit) findBound(subject ndn.Name, hash uint64, face ndn.FaceID, answer *ndn.Packet) (slab.Handle, *pending) {
	if number, ok := answer.Token.Number(); ok {
		for h := t.Newest(hash); h != 0; h = t.Older(h) {
			if e := t.At(h); e.token == number && e.tryOn(face, answer.Lane) != nil && e.interest.Name.Equal(subject) {
				return h, e
			}
		}
	}
	return 0, nil
}

// hasRoomForNamesake reports whether a face may open another entry for a name.
func (t *pit) hasRoomForNamesake(s *share, interest *ndn.Message) bool {
	namesakes, opened := 0, 0
	for h := t.first(interest.Name, interest.Hash); h != 0; h = t.next(h) {
		if namesakes++; t.At(h).opener == s {
			opened++
		}
	}
	return mayGrow(opened, maxEntriesPerName-namesakes)
}

// open makes an entry with p's sender as its reader, or returns zero and nil if there is no room.
// Under a placement the caller sets its course; in a plain router no entry ever has one.
func (t *pit) open(now time.Duration, face ndn.FaceID, p *ndn.Packet, mayHaveNamesakes bool) (slab.Handle, *pending) {
	s := t.shares.Find(face)
	if s == nil {
		s = t.shareOf(face)
	}
	if mayHaveNamesakes && !t.hasRoomForNamesake(s, p.Message) {
		return 0, nil
	}
	m := p.Message
	cost := readerCost(m)
	if !mayGrow(s.readers, t.limit-t.Len()) || !t.hasBytesFor(s, cost) {
		return 0, nil
	}
	h := t.Insert(m.Hash)
	e := t.At(h)
	e.interest, e.opener, e.cost = m.Retain(), s, cost
	e.reach, e.conditional, e.have, e.shared = reachOf(p), p.Flags.Has(ndn.Conditional), p.Have, false
	if e.byDigest = len(m.Name) > digestComponentSize && endsInDigest(m.Name); e.byDigest {
		t.byDigest++
	}
	if m.CanBePrefix {
		t.countPrefix(len(m.Name))
	}
	t.startAsking(now, e)
	t.charge(e, s, 1)
	rd := e.addReader(s, face, p)
	rd.renew(now, p)
	t.timers.Set(h, rd.expires)
	return h, e
}

// startAsking gives an entry a new token, so that no head sent before now can satisfy it.
func (t *pit) startAsking(now time.Duration, e *pending) {
	t.lastToken++
	e.token, e.asked, e.patience = t.lastToken&tokenMask, now, minPatience
	e.tries = e.tries[:0]
}

func (t *pit) countPrefix(size int) {
	for len(t.prefixesOfSize) <= size {
		t.prefixesOfSize = append(t.prefixesOfSize, 0)
	}
	t.byPrefix++
	t.prefixesOfSize[size]++
}

func (t *pit) remove(h slab.Handle) {
	e := t.At(h)
	if e.interest.CanBePrefix {
		t.byPrefix--
		t.prefixesOfSize[len(e.interest.Name)]--
	}
	if e.byDigest {
		t.byDigest--
	}
	t.dropAllReaders(e)
	e.interest.Release()
	if e.interest = nil; e.held.Message != nil {
		e.held.Release()
		e.held.Message = nil
	}
	t.timers.Stop(h)
	t.hedges.Stop(h)
	t.Delete(h)
}

// join makes p's sender one of an entry's readers, or renews it. It returns nil if there is no room.
func (t *pit) join(now time.Duration, h slab.Handle, face ndn.FaceID, p *ndn.Packet) (rd *reader, renewed bool) {
	e, s := t.At(h), t.shareOf(face)
	if rd = e.readerFor(face, p); rd != nil {
		// Without a token, a retransmission cannot be told from the application's next read.
		renewed, rd.late = true, rd.late || p.Token.IsZero()
	} else {
		if !t.mayJoin(now, e, s) {
			return nil, false
		}
		t.charge(e, s, 1)
		e.shared = len(e.tries) > 0
		rd = e.addReader(s, face, p)
	}
	if rd.renew(now, p); t.timers.At(h) < rd.expires {
		t.timers.Set(h, rd.expires)
	}
	return rd, renewed
}

// addReader returns a reader for the caller to renew.
func (e *pending) addReader(s *share, face ndn.FaceID, p *ndn.Packet) *reader {
	rd := slab.Append(&e.readers)
	rd.share, rd.face, rd.token, rd.lane, rd.late = s, face, p.Token, p.Lane, e.shared
	return rd
}

func (rd *reader) renew(now time.Duration, p *ndn.Packet) {
	rd.nonce, rd.flags, rd.hopLimit, rd.hasHopLimit = p.Nonce, p.Flags, p.HopLimit, p.HasHopLimit
	rd.expires = now + min(p.Lifetime, maxLifetime)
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
	tries := e.tries
	for i := range tries {
		if t := &tries[i]; t.face == face && t.lane == lane {
			return t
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
