package daemon

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
	"github.com/freshet-ndn/freshet/internal/router"
)

func waitConnected(t testing.TB, d *Driver) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	must(t, d.WaitConnected(ctx))
}

// startChain returns two routers, with /p routed from the edge to the core.
func startChain(t testing.TB, scheme string, cache int) (edge, core *Router) {
	core = startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, scheme)}})
	edge = startRouter(t, RouterConfig{Core: router.Config{CacheSize: cache}, Connect: routeTo(Endpoint{URI: core.Bound[0]})})
	waitConnected(t, edge.Driver)
	return edge, core
}

func TestLargeDataCrossesTwoRoutersAndIsCached(t *testing.T) {
	forEachTransport(t, func(t *testing.T, scheme string) {
		const size, count = 8000, 50
		edge, core := startChain(t, scheme, count)
		startProducer(t, core, size)
		c := dial(t, appSocket(edge))
		for i := range count {
			c.fetch(object(i), size)
		}
		upstream := core.Counters().PacketsIn
		for i := range count {
			c.fetch(object(i), size)
		}
		if more := core.Counters().PacketsIn - upstream; more != 0 {
			t.Errorf("%d Interests passed the edge's cache", more)
		}
	})
}

func TestDatagramsKeepToTheMTU(t *testing.T) {
	const mtu, size = 500, 8000
	r := startRouter(t, RouterConfig{Listen: []Endpoint{{URI: "udp://127.0.0.1:0", MTU: mtu}}})
	startProducer(t, r, size)
	c := dial(t, r.Bound[0])
	c.write(c.interest(object(1)))
	var reassembler ndn.Reassembler
	var frame []byte
	for datagram := make([]byte, bufferSize); frame == nil; {
		n, err := c.Read(datagram)
		if err != nil || n > mtu {
			t.Fatalf("read %d bytes: %v", n, err)
		}
		frame, err = reassembler.Add(0, datagram[:n])
		must(t, err)
	}
	c.reader.Reset(bytes.NewReader(frame))
	c.expect(object(1), size)
}

func TestRoutesReturnWithARestartedNeighbour(t *testing.T) {
	forEachTransport(t, func(t *testing.T, scheme string) {
		edge, core := startChain(t, scheme, 0)
		uri := core.Bound[0]
		c := dial(t, appSocket(edge))
		core.Close()
		eventually(t, "the face to close", func() bool {
			c.write(c.interest(object(0))) // a UDP face learns only by sending
			return edge.Counters().FacesClosed > 0
		})

		core = startRouter(t, RouterConfig{Listen: []Endpoint{{URI: uri}}})
		startProducer(t, core, 10)
		eventually(t, "the edge to come back", func() bool { return core.Counters().FacesOpened >= 2 })
		waitConnected(t, edge.Driver)
		dial(t, appSocket(edge)).fetch(object(1), 10)
	})
}

func TestAStalledReaderStallsNobodyElse(t *testing.T) {
	for _, scheme := range []string{"unix", "tcp"} {
		t.Run(scheme, func(t *testing.T) {
			const size, limit = 8000, 256 << 10
			r := startRouter(t, RouterConfig{
				Core:    router.Config{CacheSize: 10},
				Options: Options{QueueBytes: limit},
				Listen:  []Endpoint{freeEndpoint(t, scheme)},
			})
			startProducer(t, r, size)
			stalled, healthy := dial(t, r.Bound[0]), dial(t, r.Bound[0])
			stalled.fetch(object(0), size)
			eventually(t, "the queue to overflow", func() bool {
				for range 100 {
					stalled.write(stalled.interest(object(0)))
				}
				return r.Counters().QueueDrops > 0
			})
			for i := range 100 {
				healthy.fetch(object(i), size)
			}
			r.Do(func(time.Duration, *ndn.Outbox) {
				for _, f := range r.faces {
					if s := f.transport.(*stream); len(s.queue)+s.inFlight > limit {
						t.Errorf("%d bytes wait for one face", len(s.queue)+s.inFlight)
					}
				}
			})
			// Only whole packets were dropped, so the stream is still in step.
			for range limit / size {
				stalled.expect(object(0), size)
			}
		})
	}
}

func TestBadPacketsAreCountedAndTheFaceGoesOn(t *testing.T) {
	forEachTransport(t, func(t *testing.T, scheme string) {
		r := startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, scheme)}})
		startProducer(t, r, 10)
		c := dial(t, r.Bound[0])
		c.write([]byte{ndn.TypeInterest, 2, 0xff, 0xff})
		c.write([]byte{42, 0})
		c.write([]byte(idlePacket))
		oversized := 3 * bufferSize
		if scheme == "udp" {
			oversized = ndn.MaxPacketSize
		}
		c.write(ndn.AppendElement(nil, ndn.TypeData, make([]byte, oversized)))
		c.fetch(object(1), 10)
		if got := r.Counters(); got.Malformed != 2 || got.Oversized != 1 {
			t.Errorf("got %+v, want 2 malformed and 1 oversized", got)
		}
	})
}

func TestAStreamOutOfStepIsClosed(t *testing.T) {
	r := startRouter(t, RouterConfig{})
	c := dial(t, appSocket(r))
	c.write([]byte{ndn.TypeInterest, 253, 0, 1, 0})
	if _, err := c.reader.ReadByte(); !errors.Is(err, io.EOF) || r.Counters().Malformed != 1 {
		t.Errorf("read %v, with %+v", err, r.Counters())
	}
}

func TestAPacketMayComeAByteAtATime(t *testing.T) {
	r := startRouter(t, RouterConfig{})
	startProducer(t, r, 10)
	c := dial(t, appSocket(r))
	name := object(1).Append(ndn.ComponentGeneric, make([]byte, 260))
	for _, b := range c.interest(name) {
		read := r.Counters().BytesIn
		c.write([]byte{b})
		eventually(t, "the byte to be read", func() bool { return r.Counters().BytesIn > read })
	}
	c.expect(name, 10)
}

func TestARegistrationExpiresOnAQuietRouter(t *testing.T) {
	r := startRouter(t, RouterConfig{})
	app := dial(t, appSocket(r))
	if status := app.command("register", nfdmgmt.Parameters{Name: objects, ExpirationPeriod: new(uint64(20))}); status != nfdmgmt.StatusOK {
		t.Fatalf("status %d", status)
	}
	eventually(t, "the timer", func() bool {
		r.mu.Lock() // not Do, which would tick
		defer r.mu.Unlock()
		return r.node.management.Deadline() == ndn.Never
	})
	c := dial(t, appSocket(r))
	c.write(c.interest(object(1)))
	if p := c.next(); p.Nack != ndn.NackNoRoute {
		t.Errorf("got Nack %d, want NoRoute", p.Nack)
	}
}

func TestOnlyLocalFacesMayRegister(t *testing.T) {
	r := startRouter(t, RouterConfig{Listen: []Endpoint{
		freeEndpoint(t, "tcp"), freeEndpoint(t, "udp"), {URI: "tcp://127.0.0.1:0", NonLocal: true},
	}})
	name := ndn.MustParseName("/localhop/nfd/rib/register").Append(ndn.ComponentGeneric, nfdmgmt.Parameters{Name: objects}.Append(nil))
	var got []uint64
	for _, uri := range r.Bound {
		c := dial(t, uri)
		c.write(c.interest(name))
		response, err := nfdmgmt.DecodeResponse(c.next().Content)
		must(t, err)
		got = append(got, response.Status)
	}
	if want := []uint64{200, 403, 403, 200}; !slices.Equal(got, want) {
		t.Errorf("TCP, UDP, non-local TCP and Unix got %v, want %v", got, want)
	}
}

func TestCloseLeavesNothingBehind(t *testing.T) {
	goroutines := runtime.NumGoroutine()
	slow := freeEndpoint(t, "tcp")
	slow.Link.Delay = time.Minute
	core := startRouter(t, RouterConfig{Listen: []Endpoint{slow, freeEndpoint(t, "udp")}})
	var neighbours []Neighbour
	for _, uri := range append([]string{freeEndpoint(t, "unix").URI}, core.Bound...) { // nobody is at the first
		neighbours = append(neighbours, routeTo(Endpoint{URI: uri})...)
	}
	edge := startRouter(t, RouterConfig{Connect: neighbours})
	c := dial(t, core.Bound[0])
	c.write(c.interest(object(1)))
	eventually(t, "every face, and a delayed Nack", func() bool { return core.Counters().FacesOpened == 4 && core.Counters().PacketsOut > 0 })

	for _, r := range []*Router{core, edge} {
		r.Close()
		if got := r.Counters(); got.FacesClosed != got.FacesOpened {
			t.Errorf("faces are left open: %+v", got)
		}
		if _, err := os.Lstat(appSocket(r)[len("unix://"):]); !errors.Is(err, os.ErrNotExist) {
			t.Errorf("the socket file is left: %v", err)
		}
	}
	eventually(t, "the goroutines to end", func() bool { return runtime.NumGoroutine() <= goroutines })
	if _, err := edge.Listen(freeEndpoint(t, "tcp")); !errors.Is(err, ErrClosed) {
		t.Errorf("Listen after Close: %v", err)
	}
}

// roundTrips returns a function that has one new name cross two routers to a producer and back.
func roundTrips(t testing.TB, scheme string) func() {
	edge, core := startChain(t, scheme, 16)
	app, c := dial(t, appSocket(core)), dial(t, appSocket(edge))
	app.command("register", nfdmgmt.Parameters{Name: objects})
	var name ndn.Name
	sequence := uint64(1 << 20)
	return func() {
		sequence++
		name = append(name[:0], objects...).AppendNumber(ndn.ComponentSequence, sequence)
		c.write(c.interest(name))
		asked := app.next()
		data := ndn.Packet{Message: app.pool.NewData(asked.Name, ndn.DataOptions{Size: 3000}), Token: asked.Token}
		app.write(app.encode(&data))
		data.Release()
		if p := c.next(); p.Kind != ndn.Data || !p.Name.Equal(name) {
			t.Fatalf("asked for %v, got %v", name, p.Name)
		}
	}
}

func TestSteadyForwardingAllocatesNothing(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("every write there starts a goroutine")
	}
	forEachTransport(t, func(t *testing.T, scheme string) {
		roundTrip := roundTrips(t, scheme)
		for range 200 {
			roundTrip()
		}
		if allocations := testing.AllocsPerRun(500, roundTrip); allocations != 0 {
			t.Errorf("%v allocations a round trip", allocations)
		}
	})
}

func BenchmarkRoundTripThroughTwoRouters(b *testing.B) {
	for _, scheme := range []string{"unix", "tcp", "udp"} {
		b.Run(scheme, func(b *testing.B) {
			roundTrip := roundTrips(b, scheme)
			b.ReportAllocs()
			for b.Loop() {
				roundTrip()
			}
		})
	}
}
