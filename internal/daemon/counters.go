package daemon

// Counters are a driver's totals since it started.
type Counters struct {
	PacketsIn, PacketsOut uint64
	BytesIn, BytesOut     uint64

	// Malformed and Oversized count what arrived and was dropped.
	Malformed, Oversized uint64 `metric:"drop"`
	// QueueDrops counts packets for a peer that did not take them fast enough.
	QueueDrops uint64 `metric:"drop"`
	// Unsendable counts packets for a face that had closed, and those too large
	// with their link headers.
	Unsendable uint64 `metric:"drop"`
	// LinkDrops counts packets that an emulated link lost or had no room for.
	LinkDrops uint64 `metric:"drop"`

	FacesOpened, FacesClosed uint64
	FacesRefused             uint64 `metric:"drop"`
	// HandshakesFailed counts the peers on tls:// links that did not authenticate.
	HandshakesFailed uint64 `metric:"drop"`
	// PagesRefused counts requests for a WebSocket from pages that may not have one.
	PagesRefused uint64 `metric:"drop"`
}

// Counters returns the totals so far.
func (d *Driver) Counters() Counters {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.counters
}
