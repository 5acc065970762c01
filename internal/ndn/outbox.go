package ndn

import (
	"encoding/binary"
	"math"
	"time"
)

// Never is the deadline of a node that has nothing to wait for.
const Never = time.Duration(math.MaxInt64)

// Send is a packet and the face it leaves by.
type Send struct {
	Face FaceID
	Packet
}

// Outbox collects what a node wants sent. Its driver sends each packet, retains
// or copies what it keeps, and calls Reset.
type Outbox struct {
	Sends   []Send
	scratch []byte
}

// Add queues a message with blank headers, and retains it. The caller fills in
// the packet before its next Add.
func (o *Outbox) Add(face FaceID, m *Message) *Packet {
	n := len(o.Sends)
	if n == cap(o.Sends) {
		o.Sends = append(o.Sends, Send{})
	}
	o.Sends = o.Sends[:n+1]
	send := &o.Sends[n]
	*send = Send{}
	send.Face, send.Message = face, m.Retain()
	return &send.Packet
}

// Keep joins parts in memory that lasts until Reset, for a header's bytes.
func (o *Outbox) Keep(parts ...[]byte) []byte {
	start := len(o.scratch)
	for _, part := range parts {
		o.scratch = append(o.scratch, part...)
	}
	return o.scratch[start:len(o.scratch):len(o.scratch)]
}

// KeepVarints is Keep for numbers, which it encodes as binary.AppendUvarint does.
func (o *Outbox) KeepVarints(numbers []uint64) []byte {
	start, scratch := len(o.scratch), o.scratch
	for _, n := range numbers {
		scratch = binary.AppendUvarint(scratch, n)
	}
	o.scratch = scratch
	return scratch[start:len(scratch):len(scratch)]
}

// Reset releases the queued messages and empties the outbox.
func (o *Outbox) Reset() {
	for i := range o.Sends {
		o.Sends[i].Release()
	}
	o.Rewind()
}

// Rewind empties the outbox for a driver that has taken over its references.
func (o *Outbox) Rewind() { o.Sends, o.scratch = o.Sends[:0], o.scratch[:0] }
