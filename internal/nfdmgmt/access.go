package nfdmgmt

import (
	"crypto/ed25519"
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// MaxClockSkew is how far a signed command's time may be from the router's.
	MaxClockSkew = time.Minute
	// rememberedNonces is how many of a key's commands are told apart by nonce. Older ones are refused by time.
	rememberedNonces = 1024
	maxNonceSize     = 32
	// A face has this many refusals of a signed command a second. Past them no signature
	// is checked, as that costs as much as forwarding a hundred packets.
	maxFailures = 16
)

// Access says who may register prefixes, besides local faces.
type Access struct {
	// RemoteRegistration lets any face register, for itself, the prefixes that Trust does not guard.
	RemoteRegistration bool
	// Trust reserves prefixes for the commands that their owners sign.
	Trust ndn.Trust
}

// SetAccess applies to the commands still to come. Routes stay.
func (s *Server) SetAccess(access Access) { s.config.Access = access }

func forbidden(counter *uint64, why string) Response {
	*counter++
	return Response{Status: StatusUnauthorized, Text: why}
}

// guarded puts the rules of access in front of a RIB command.
func guarded(run command) command {
	return func(s *Server, r request) Response {
		if r.Name == nil {
			return missing("Name")
		}
		face := s.faces[r.from]
		keys, owned, reserved := keysFor(s.config.Trust, r.Name)
		switch {
		case !face.local && !owned && !s.config.RemoteRegistration:
			return forbidden(&s.counters.Unauthorized, "This router takes registrations only from local faces: see its --remote-registration and --trust")
		case (reserved || !face.local) && r.faceID() != uint64(r.from):
			return forbidden(&s.counters.Unauthorized, "A face may register this prefix only for itself")
		case !reserved:
			return run(s, r)
		}
		if r.now >= face.failuresEnd {
			face.failures, face.failuresEnd = 0, r.now+time.Second
		}
		if face.failures >= maxFailures {
			return forbidden(&s.counters.Unauthorized, "Too many refused commands")
		}
		if refusal, ok := s.authenticate(r.interest.Message, keys); !ok {
			face.failures++
			return refusal
		}
		return run(s, r)
	}
}

// keysFor returns the keys that may register a prefix, if it is reserved. An owned prefix is
// at or below an owner's. One above would draw an owner's Interests, by inheritance or whenever
// the owner is away, so it takes a key that may speak for every trusted prefix below it.
func keysFor(trust ndn.Trust, prefix ndn.Name) (keys []ed25519.PublicKey, owned, reserved bool) {
	var below ndn.Trust
	for _, owner := range trust {
		if prefix.HasPrefix(owner.Prefix) {
			keys = append(keys, owner.Key)
		} else if owner.Prefix.HasPrefix(prefix) {
			below = append(below, owner)
		}
	}
	if keys != nil {
		return keys, true, true
	}
	for _, candidate := range below {
		isForeign := func(other ndn.Owner) bool {
			return !slices.ContainsFunc(below, func(o ndn.Owner) bool { return o.Key.Equal(candidate.Key) && other.Prefix.HasPrefix(o.Prefix) })
		}
		if !slices.ContainsFunc(below, isForeign) {
			keys = append(keys, candidate.Key)
		}
	}
	return keys, false, below != nil
}

// authenticate takes a command that one of keys signed just now, and takes it once.
func (s *Server) authenticate(interest *ndn.Message, keys []ed25519.PublicKey) (refusal Response, ok bool) {
	i := slices.IndexFunc(keys, interest.VerifyEd25519)
	if i < 0 {
		return forbidden(&s.counters.Forged, "The command is not signed by the key that this router trusts for the prefix"), false
	}
	signed, ok := stampOf(interest.Wire)
	if !ok {
		return forbidden(&s.counters.Replayed, "The signature needs a time and a nonce"), false
	}
	if now := s.config.Clock(); signed.at < uint64(now.Add(-MaxClockSkew).UnixMilli()) || signed.at > uint64(now.Add(MaxClockSkew).UnixMilli()) {
		return forbidden(&s.counters.Replayed, "The command's time is more than a minute from the router's"), false
	}
	seen := s.seen[string(keys[i])]
	if seen == nil {
		// What an earlier life of this router has seen is forgotten.
		seen = &stamps{earliest: uint64(s.started.UnixMilli())}
		s.seen[string(keys[i])] = seen
	}
	if !seen.admit(signed) {
		return forbidden(&s.counters.Replayed, "The command has been seen before, or was signed before the last one or the router's start"), false
	}
	return Response{}, true
}

// stamp is a command's SignatureTime, in milliseconds, and SignatureNonce.
type stamp struct {
	at    uint64
	nonce string
}

// stampOf reads a verified Interest. Only the elements from its parameters to its
// signature's value are signed: anyone could add a SignatureInfo before or after them.
func stampOf(wire []byte) (stamp, bool) {
	_, elements, _, err := ndn.ReadElement(wire)
	for signed := false; err == nil; {
		var typ uint64
		var value []byte
		switch typ, value, elements, err = ndn.ReadElement(elements); {
		case typ == ndn.TypeApplicationParameters:
			signed = true
		case signed && typ == ndn.TypeInterestSignatureInfo:
			var at *uint64
			var nonce *string
			err := fields{{ndn.TypeSignatureTime, integerValue{&at}}, {ndn.TypeSignatureNonce, textValue{&nonce}}}.decode(value)
			s := stamp{valueOr(at, 0), valueOr(nonce, "")}
			return s, err == nil && at != nil && s.nonce != "" && len(s.nonce) <= maxNonceSize
		}
	}
	return stamp{}, false
}

// stamps are those of one key's latest commands.
type stamps struct {
	// earliest is the time of the last command, or after that of one that has been forgotten.
	earliest uint64
	latest   []stamp
}

// admit refuses a command that a later one has overtaken, as the packet format lays down. That also
// refuses one of the same millisecond, but here a new nonce will do: not every signer spaces its commands.
func (s *stamps) admit(next stamp) bool {
	if next.at < s.earliest || slices.ContainsFunc(s.latest, func(seen stamp) bool { return seen.nonce == next.nonce }) {
		return false
	}
	if s.earliest, s.latest = next.at, append(s.latest, next); len(s.latest) > rememberedNonces {
		s.earliest, s.latest = max(s.earliest, s.latest[0].at+1), s.latest[1:]
	}
	return true
}
