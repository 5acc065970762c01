package ndn

import (
	"crypto/ed25519"
	"slices"
)

// Owner is a key that may speak for the names under a prefix.
type Owner struct {
	Prefix Name
	Key    ed25519.PublicKey
}

// Trust lists owners. A prefix may have several, and an owner's word covers the prefixes below its own.
type Trust []Owner

// Covers reports whether a name has an owner.
func (t Trust) Covers(name Name) bool {
	return slices.ContainsFunc(t, func(o Owner) bool { return name.HasPrefix(o.Prefix) })
}

// Verify reports whether a message was signed by an owner of its name.
func (t Trust) Verify(m *Message) bool {
	return slices.ContainsFunc(t, func(o Owner) bool { return m.Name.HasPrefix(o.Prefix) && m.VerifyEd25519(o.Key) })
}
