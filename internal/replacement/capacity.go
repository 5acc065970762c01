package replacement

// MaxObjects bounds the entries of any cache.
const MaxObjects = 1 << 30

// Capacity bounds a cache in objects, in bytes or in both. A field left zero sets
// no bound, but the zero Capacity holds nothing.
type Capacity struct {
	Objects int
	Bytes   int64
}

// load is what some entries add up to.
type load struct {
	objects int
	bytes   int64
}

func one(size int) load { return load{1, int64(size)} }

func (l load) plus(m load) load  { return load{l.objects + m.objects, l.bytes + m.bytes} }
func (l load) minus(m load) load { return load{l.objects - m.objects, l.bytes - m.bytes} }

// scale weighs a load by whichever bound it is nearer to, so that a policy can give
// a segment its share of any capacity. A full cache weighs full.
type scale struct{ perObject, perByte, full float64 }

func (c Capacity) scale() scale {
	objects, bytes := float64(c.Objects), float64(c.Bytes)
	switch {
	case c.Bytes == 0:
		return scale{perObject: 1, full: objects}
	case c.Objects == 0:
		return scale{perByte: 1, full: bytes}
	}
	return scale{perObject: bytes, perByte: objects, full: objects * bytes}
}

func (s scale) weigh(l load) float64 {
	objects, bytes := float64(l.objects)*s.perObject, float64(l.bytes)*s.perByte
	if objects > bytes {
		return objects
	}
	return bytes
}

// exceeds reports whether l is more than a percentage of the capacity.
func (s scale) exceeds(l load, percent float64) bool { return s.weigh(l)*100 > s.full*percent }
