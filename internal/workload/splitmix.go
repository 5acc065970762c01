package workload

// Labels that keep one seed's streams independent.
const (
	requestStream = iota + 1
	updateStream
	tapeStream
	shiftStream
	sizeStream
	clientStream
)

// splitmix is SplitMix64 (Steele, Lea and Flood, 2014). Its state is one word,
// so a generator for each object is cheap to start, park and resume.
type splitmix struct{ state uint64 }

func (s *splitmix) Uint64() uint64 {
	s.state += 0x9e3779b97f4a7c15
	return scramble(s.state)
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// derive makes an unrelated seed for each label.
func derive(seed, label uint64) uint64 {
	s := splitmix{state: seed}
	return scramble(s.Uint64() ^ label)
}
