package mobility

import (
	"slices"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

const (
	// maxSends bounds how often one packet is sent. What is still lost, the next refresh repairs.
	maxSends = 8
	// The wait for an acknowledgement doubles, this many times.
	maxDoublings = 4
	// maxParcels bounds the packets that await acknowledgement. Further ones are sent once.
	maxParcels = 4096
)

// parcel is a control packet on one link.
type parcel struct {
	face ndn.FaceID
	op   ndn.Op
	// message is retained while the courier has the parcel.
	message  *ndn.Message
	sequence uint64
	// objects is a set of a GETT's objects, by their places in it.
	objects uint64

	sends int
	due   time.Duration
}

// isRouteFor reports whether the parcel adds or deletes a prefix's route.
func (p *parcel) isRouteFor(prefix ndn.Name) bool {
	return (p.op == ndn.OpAnnounce || p.op == ndn.OpDeleteRoute) && p.message.Name.Equal(prefix)
}

// courier repeats control packets until the next hop acknowledges them.
type courier struct {
	sender   Sender
	flags    ndn.Flags
	patience time.Duration
	parcels  []parcel
	due      time.Duration
}

func newCourier(sender Sender, flags ndn.Flags, patience time.Duration) courier {
	return courier{sender: sender, flags: flags, patience: patience, due: ndn.Never}
}

func (c *courier) send(now time.Duration, p parcel) {
	if c.transmit(now, &p); len(c.parcels) < maxParcels {
		p.message.Retain()
		c.parcels, c.due = append(c.parcels, p), min(c.due, p.due)
	}
}

func (c *courier) transmit(now time.Duration, p *parcel) {
	out := c.sender.Outbox()
	packet := out.Add(p.face, p.message)
	packet.Op, packet.Flags = p.op, c.flags
	switch p.op {
	case ndn.OpAddCopies:
		packet.Detail = out.Keep(appendNumbers(nil, p.objects))
	case ndn.OpDeleteCopy:
		packet.Detail = out.Keep(appendNumbers(nil, p.sequence))
	default:
	}
	p.due = now + c.patience<<min(p.sends, maxDoublings)
	p.sends++
}

// acknowledge answers a packet that a courier sent.
func acknowledge(sender Sender, from ndn.FaceID, p *ndn.Packet, sequence, objects uint64) {
	signal(sender, from, p.Name, ndn.OpReceipt, appendNumbers(nil, uint64(p.Op), sequence, objects))
}

// onReceipt reports whether the receipt was well formed.
func (c *courier) onReceipt(from ndn.FaceID, receipt *ndn.Packet) bool {
	var op, sequence, objects uint64
	if _, ok := readNumbers(receipt.Detail, &op, &sequence, &objects); !ok {
		return false
	}
	c.cancel(func(p *parcel) bool {
		return p.face == from && uint64(p.op) == op && p.sequence == sequence && p.objects == objects && p.message.Name.Equal(receipt.Name)
	})
	return true
}

func (c *courier) cancel(done func(*parcel) bool) {
	c.due = ndn.Never
	for i := range c.parcels {
		if p := &c.parcels[i]; done(p) {
			p.message.Release()
			p.message = nil
		} else {
			c.due = min(c.due, p.due)
		}
	}
	c.parcels = slices.DeleteFunc(c.parcels, func(p parcel) bool { return p.message == nil })
}

func (c *courier) faceDown(face ndn.FaceID) { c.cancel(func(p *parcel) bool { return p.face == face }) }

func (c *courier) tick(now time.Duration) {
	if c.due > now {
		return
	}
	c.cancel(func(p *parcel) bool {
		if p.due <= now {
			c.transmit(now, p)
		}
		return p.sends == maxSends
	})
}
