package daemon

import (
	"bytes"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestDelayLineMatchesAPlainList(t *testing.T) {
	type sent struct {
		start, end time.Duration
		frame      []byte
		lost       bool
	}
	rapid.Check(t, func(t *rapid.T) {
		link := Link{
			Delay:     time.Duration(rapid.IntRange(0, 20).Draw(t, "delay")) * time.Second,
			Bandwidth: 8, // a byte a second
			Queue:     rapid.SampledFrom([]int{0, QueueOf(0), 1, 2, 3}).Draw(t, "queue"),
			Loss:      0.25,
		}
		line, random := delayLine{Link: link, random: rand.New(rand.NewPCG(1, 2))}, rand.New(rand.NewPCG(1, 2))
		var now time.Duration
		var list []sent
		t.Repeat(map[string]func(*rapid.T){
			"send": func(t *rapid.T) {
				frame, start, waiting := rapid.SliceOfN(rapid.Byte(), 1, 9).Draw(t, "frame"), now, 0
				for _, earlier := range list {
					if start = max(start, earlier.end); earlier.start > now {
						waiting++
					}
				}
				room := link.Queue == 0 || start == now || waiting < link.Queue
				if line.push(now, frame) != room {
					t.Fatalf("with %d waiting, room is not %v", waiting, room)
				}
				if room {
					list = append(list, sent{start, start + time.Duration(len(frame))*time.Second, frame, random.Float64() < link.Loss})
				}
			},
			"wait": func(t *rapid.T) {
				now += time.Duration(rapid.IntRange(0, 9).Draw(t, "seconds")) * time.Second
				for ; len(list) > 0 && list[0].end+link.Delay <= now; list = list[1:] {
					if frame, lost := line.pop(now); !bytes.Equal(frame, list[0].frame) || lost != list[0].lost {
						t.Fatalf("got %x, lost %v; want %+v", frame, lost, list[0])
					}
				}
				if frame, _ := line.pop(now); frame != nil {
					t.Fatalf("%x came early", frame)
				}
			},
		})
	})
}
