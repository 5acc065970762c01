package ndn

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func split(t failer, f *Fragmenter, frame []byte, mtu int) (datagrams [][]byte) {
	t.Helper()
	if err := f.Split(frame, mtu, func(d []byte) { datagrams = append(datagrams, bytes.Clone(d)) }); err != nil {
		t.Fatalf("Split: %v", err)
	}
	return datagrams
}

func fragment(sequence, index, count int, rest string) []byte {
	return unhex(fmt.Sprintf("64(51(%016x) 52(%02x) 53(%02x) %s)", sequence, index, count, rest))
}

func TestSplitVector(t *testing.T) {
	got := split(t, &Fragmenter{Sequence: 7}, unhex("64(62(aa) fd0320() 50("+zeros(50)+"))"), 60)
	wantBytes(t, slices.Concat(got...), slices.Concat(
		fragment(7, 0, 2, "62(aa) fd0320() 50("+zeros(27)+")"),
		fragment(8, 1, 2, "62(aa) 50("+zeros(23)+")"),
	))
}

func TestSplitRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		wire string
		mtu  int
		want error
	}{
		"oversized":          {zeros(MaxPacketSize + 1), 1400, ErrTooLarge},
		"negative MTU":       {interestA, -1, ErrMTU},
		"too many fragments": {zeros(MaxPacketSize), 40, ErrMTU},
		"long headers":       {"64(fd0398(06(" + zeros(99) + ")) 50(" + interestA + "))", 100, ErrMTU},
		"long Signal":        {"64(fd0398(07(08(" + zeros(99) + "))))", 100, ErrMTU},
		"already a fragment": {"64(51(" + zeros(8) + ") 53(02) 50(" + zeros(99) + "))", 100, ErrFragment},
		"cut short":          {"64 ff" + zeros(99), 100, ErrMalformed},
	} {
		err := new(Fragmenter).Split(unhex(c.wire), c.mtu, func([]byte) { t.Errorf("%s: emitted", name) })
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// Packets are cut, shuffled together and duplicated. Each must come out, whole,
// just when a plain set of its fragments fills.
func TestReassemblyInAnyOrder(t *testing.T) {
	type arrival struct{ packet, index int }
	rapid.Check(t, func(t *rapid.T) {
		f := Fragmenter{Sequence: math.MaxUint64 - 3}
		var frames [][]byte
		var datagrams [][][]byte
		var arrivals []arrival
		for packet := range rapid.IntRange(1, 5).Draw(t, "packets") {
			p := drawPacket(t, new(Pool))
			frame, mtu := mustEncode(t, p), rapid.IntRange(650, 1500).Draw(t, "mtu")
			if p.Kind == Signal {
				mtu = MaxPacketSize
			}
			frames, datagrams = append(frames, frame), append(datagrams, split(t, &f, frame, mtu))
			for index, d := range datagrams[packet] {
				if len(d) > mtu {
					t.Fatalf("a datagram has %d bytes", len(d))
				}
				arrivals = append(arrivals, slices.Repeat([]arrival{{packet, index}}, rapid.IntRange(1, 2).Draw(t, "copies"))...)
			}
		}
		var r Reassembler
		seen := map[int]map[int]bool{}
		for _, a := range rapid.Permutation(arrivals).Draw(t, "order") {
			if seen[a.packet] == nil {
				seen[a.packet] = map[int]bool{}
			}
			var want []byte
			if seen[a.packet][a.index] = true; len(seen[a.packet]) == len(datagrams[a.packet]) {
				want, seen[a.packet] = frames[a.packet], nil
			}
			got, err := r.Add(0, datagrams[a.packet][a.index])
			if err != nil {
				t.Fatal(err)
			}
			wantBytes(t, got, want)
		}
	})
}

func TestReassemblerForgets(t *testing.T) {
	for name, c := range map[string]struct {
		others int
		delay  time.Duration
		joined bool
	}{
		"just in time": {0, ReassemblyTimeout, true},
		"too late":     {0, ReassemblyTimeout + 1, false},
		"just room":    {MaxPartialPackets - 1, 0, true},
		"crowded out":  {MaxPartialPackets, 0, false},
	} {
		var r Reassembler
		for packet := range 1 + c.others {
			if frame, err := r.Add(0, fragment(2*packet, 0, 2, "50(01)")); frame != nil || err != nil {
				t.Fatalf("%s: got %x, %v", name, frame, err)
			}
		}
		if frame, err := r.Add(c.delay, fragment(1, 1, 2, "50(02)")); err != nil || (frame != nil) != c.joined {
			t.Errorf("%s: got %x, %v", name, frame, err)
		}
	}
}

func TestReassemblerRefuses(t *testing.T) {
	for name, c := range map[string]struct {
		second []byte
		want   error
	}{
		"empty datagram":      {nil, ErrMalformed},
		"another count":       {fragment(2, 2, 3, "50(01)"), ErrMalformed},
		"index past count":    {fragment(2, 2, 2, "50(01)"), ErrMalformed},
		"no payload":          {fragment(1, 1, 2, ""), ErrMalformed},
		"header at the end":   {fragment(1, 1, 2, "50(01) 62(01)"), ErrMalformed},
		"too many bytes":      {fragment(1, 1, 2, "50("+zeros(5000)+")"), ErrTooLarge},
		"too large once done": {fragment(1, 1, 2, "50("+zeros(4795)+")"), ErrTooLarge},
	} {
		var r Reassembler
		if _, err := r.Add(0, fragment(0, 0, 2, "62(01) 50("+zeros(4000)+")")); err != nil {
			t.Fatal(err)
		}
		if frame, err := r.Add(0, c.second); frame != nil || !errors.Is(err, c.want) {
			t.Errorf("%s: got %d bytes, %v; want %v", name, len(frame), err, c.want)
		}
	}
}

func TestFragmentationAllocatesNothing(t *testing.T) {
	var f Fragmenter
	var r Reassembler
	var joined []byte
	frame := unhex("06(" + zeros(MaxPacketSize-4) + ")")
	wantNoAllocations(t, "fragmentation", func() {
		if err := f.Split(frame, 1400, func(d []byte) { joined, _ = r.Add(0, d) }); err != nil {
			t.Fatal(err)
		}
	})
	wantBytes(t, joined, frame)
}

// The input is a run of datagrams, each after a byte of delay and a byte of length.
func FuzzReassembler(f *testing.F) {
	var seed []byte
	for _, d := range split(f, new(Fragmenter), unhex("64(62(01) 50(05("+nameA+"80("+zeros(60)+"))))"), 60) {
		seed = append(append(seed, 1, byte(len(d))), d...)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, input []byte) {
		var r Reassembler
		var pool Pool
		for now := time.Duration(0); len(input) >= 2; {
			now += time.Duration(input[0]) * time.Millisecond
			end := min(2+int(input[1]), len(input))
			frame, err := r.Add(now, input[2:end])
			input = input[end:]
			if err != nil && frame != nil || len(frame) > MaxPacketSize || len(r.partials) > MaxPartialPackets {
				t.Fatalf("%d bytes, %v, %d partial packets", len(frame), err, len(r.partials))
			}
			if errors.Is(pool.Decode(frame, new(Packet)), ErrFragment) {
				t.Fatal("a fragment came through")
			}
		}
	})
}
