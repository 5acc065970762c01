package interop

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

const (
	// The caps that the loaded router is given.
	loadCache, loadPending, loadQueue = 1000, 4096, 1 << 20
	// loadCapBytes is what they allow: packets in the cache, a kibibyte for each pending Interest, and two queues.
	loadCapBytes = loadCache*ndn.MaxPacketSize + loadPending<<10 + 2*loadQueue

	loadTick        = 20 * time.Millisecond
	floodPerTick    = 100
	loadConnections = 10_000
)

// TestMemoryLevelsOffAndNoReadIsLostUnderLoad runs for FRESHET_LOAD, such as 10m.
func TestMemoryLevelsOffAndNoReadIsLostUnderLoad(t *testing.T) {
	span, err := time.ParseDuration(cmp.Or(os.Getenv("FRESHET_LOAD"), "3s"))
	must(t, err)
	l := startLoadedRouter(t, span)
	idle := l.residentBytes()
	l.serve("/good", answerInterest)
	l.serve("/void", func(*loadPeer, *ndn.Packet) error { return nil })

	connections := min(loadConnections, int(200*span.Seconds()))
	var samples []int
	l.repeat("flood", loadTick, l.flood())
	l.repeat("stalled reader", loadTick, l.stall())
	l.repeat("consumer", loadTick/4, l.consume())
	l.repeat("sampler", span/60, func() error { samples = append(samples, l.residentBytes()); return nil })
	start := time.Now()
	for i := range connections {
		must(t, l.visit(i))
		time.Sleep(time.Until(start.Add(span * time.Duration(i+1) / time.Duration(connections))))
	}
	// A slow machine may need longer to fill the flood's share.
	for l.refused.Load() == 0 && time.Since(start) < span+patience/4 {
		time.Sleep(loadTick)
	}
	l.stop()
	l.workers.Wait()

	third := len(samples) / 3
	middle, last := slices.Max(samples[third:2*third+1]), slices.Max(samples[2*third:])
	t.Logf("%v: %d reads, %d Interests of the flood refused, %d connections; resident MiB: idle %.1f, peak by thirds %.1f, %.1f, %.1f",
		span, l.reads.Load(), l.refused.Load(), connections, mebibytes(idle), mebibytes(slices.Max(samples[:third+1])), mebibytes(middle), mebibytes(last))
	if l.reads.Load() == 0 || l.refused.Load() == 0 {
		t.Error("the consumer never read, or the flood never filled its share")
	}
	// The collector lets the heap double, and the runtime needs some room of its own.
	if peak, limit := slices.Max(samples), idle+2*loadCapBytes+16<<20; peak > limit {
		t.Errorf("the router grew to %.1f MiB, and its caps allow %.1f", mebibytes(peak), mebibytes(limit))
	}
	if span >= time.Minute && last > middle+middle/10 {
		t.Errorf("the router is still growing: from %.1f to %.1f MiB", mebibytes(middle), mebibytes(last))
	}
}

func mebibytes(n int) float64 { return float64(n) / (1 << 20) }

type loadedRouter struct {
	t        *testing.T
	pid      int
	socket   string
	deadline time.Time

	running        context.Context
	stop           context.CancelFunc
	workers        sync.WaitGroup
	reads, refused atomic.Int64
}

func startLoadedRouter(t *testing.T, span time.Duration) *loadedRouter {
	binary, err := freshetBinary()
	must(t, err)
	folder, err := os.MkdirTemp(scratch, "")
	must(t, err)
	l := &loadedRouter{t: t, socket: filepath.Join(folder, "s"), deadline: time.Now().Add(span + patience)}
	config := filepath.Join(folder, "router.yaml")
	must(t, os.WriteFile(config, fmt.Appendf(nil, "format: 1\nlisten: unix://%s\ncache: {size: %d}\nlimits: {pending: %d, queue-bytes: %d}\n",
		l.socket, loadCache, loadPending, loadQueue), 0o600))
	cmd := exec.CommandContext(t.Context(), binary, "router", "--config", config)
	must(t, cmd.Start())
	l.pid = cmd.Process.Pid
	l.running, l.stop = context.WithCancel(t.Context())
	t.Cleanup(func() {
		_ = cmd.Wait() // the end of the test has killed it
		l.workers.Wait()
		t.Logf("the router used %v of processor time", cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
	})
	for start := time.Now(); ; time.Sleep(loadTick) {
		if err = l.visit(0); err == nil || time.Since(start) > patience {
			must(t, err)
			return l
		}
	}
}

func (l *loadedRouter) residentBytes() int {
	var size, resident int
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", l.pid))
	if _, scanErr := fmt.Sscan(string(statm), &size, &resident); err != nil || scanErr != nil || resident == 0 {
		l.t.Errorf("the router's memory cannot be read: %v", errors.Join(err, scanErr))
	}
	return resident * os.Getpagesize()
}

func (l *loadedRouter) repeat(who string, period time.Duration, step func() error) {
	l.workers.Go(func() {
		for tick := time.Tick(period); l.running.Err() == nil; <-tick {
			if err := step(); err != nil {
				l.t.Errorf("%s: %v", who, err)
				return
			}
		}
	})
}

// serve registers a prefix, and handles its Interests until the router ends.
func (l *loadedRouter) serve(prefix string, handle func(*loadPeer, *ndn.Packet) error) {
	peer := l.peer()
	var command ndn.Packet
	must(l.t, nfdmgmt.Register(&peer.pool, ndn.MustParseName(prefix), &command))
	must(l.t, peer.send(&command))
	must(l.t, peer.receive(func(reply *ndn.Packet) error { return nfdmgmt.CheckReply(reply.Content) }))
	go peer.receiveAll(func(p *ndn.Packet) error { return handle(peer, p) })
}

func loadContent(name ndn.Name) []byte {
	return bytes.Repeat(name, ndn.MaxContentSize/len(name))
}

func answerInterest(peer *loadPeer, interest *ndn.Packet) error {
	_, err := peer.Write(ndn.AppendData(nil, ndn.DataFields{Name: interest.Name, Content: loadContent(interest.Name)}, ndn.DigestSigner{}))
	return err
}

// flood asks for what nobody answers, for a minute each, by names of any length.
func (l *loadedRouter) flood() func() error {
	peer, sent := l.peer(), 0
	refusals := &loadPeer{Conn: peer.Conn, reader: peer.reader}
	go refusals.receiveAll(func(*ndn.Packet) error { l.refused.Add(1); return nil })
	return func() error {
		for range floodPerTick {
			sent++
			name := ndn.MustParseName(fmt.Sprint("/void/", sent))
			if sent%50 == 0 {
				name = name.Append(ndn.ComponentGeneric, make([]byte, rand.N(8000)))
			}
			if err := peer.ask(name, time.Minute); err != nil {
				return err
			}
		}
		return nil
	}
}

// stall asks for large Data, and reads none.
func (l *loadedRouter) stall() func() error {
	peer := l.peer()
	return func() (err error) {
		for i := 0; i < 5 && err == nil; i++ {
			err = peer.ask(ndn.MustParseName(fmt.Sprint("/good/", rand.N(3*loadCache))), 0)
		}
		return err
	}
}

// consume asks once for each read, so that a lost one fails.
func (l *loadedRouter) consume() func() error {
	peer := l.peer()
	return func() error {
		name := ndn.MustParseName(fmt.Sprint("/good/", rand.N(3*loadCache)))
		if err := errors.Join(peer.SetDeadline(time.Now().Add(patience/4)), peer.ask(name, patience/4)); err != nil {
			return err
		}
		return peer.receive(func(p *ndn.Packet) error {
			if p.Kind != ndn.Data || !bytes.Equal(p.Content, loadContent(name)) {
				return fmt.Errorf("asked for %v, and got %v with Nack %d", name, p.Name, p.Nack)
			}
			l.reads.Add(1)
			return nil
		})
	}
}

// visit opens a connection and closes it. Every other one leaves an Interest behind.
func (l *loadedRouter) visit(i int) error {
	conn, err := net.Dial("unix", l.socket)
	if err != nil {
		return err
	}
	if i%2 == 1 {
		err = (&loadPeer{Conn: conn}).ask(ndn.MustParseName(fmt.Sprint("/void/visitor/", i)), time.Hour)
	}
	return errors.Join(err, conn.Close())
}

// loadPeer is an application on a bare socket.
type loadPeer struct {
	net.Conn
	reader *bufio.Reader
	pool   ndn.Pool
}

func (l *loadedRouter) peer() *loadPeer {
	conn, err := net.Dial("unix", l.socket)
	must(l.t, err)
	l.t.Cleanup(func() { _ = conn.Close() })
	must(l.t, conn.SetDeadline(l.deadline))
	return &loadPeer{Conn: conn, reader: bufio.NewReaderSize(conn, 64<<10)}
}

func (p *loadPeer) ask(name ndn.Name, lifetime time.Duration) error {
	return p.send(&ndn.Packet{Message: p.pool.NewInterest(name, ndn.InterestOptions{Lifetime: lifetime}), Nonce: rand.Uint32(), HasNonce: true})
}

// send releases the packet.
func (p *loadPeer) send(packet *ndn.Packet) error {
	defer packet.Release()
	wire, err := ndn.AppendPacket(nil, packet)
	if err == nil {
		_, err = p.Write(wire)
	}
	return err
}

func (p *loadPeer) receive(handle func(*ndn.Packet) error) error {
	head, err := p.reader.Peek(4)
	if err != nil {
		return err
	}
	size, err := ndn.FrameSize(head)
	if err != nil {
		return err
	}
	frame := make([]byte, size)
	if _, err := io.ReadFull(p.reader, frame); err != nil {
		return err
	}
	var packet ndn.Packet
	if err := p.pool.Decode(frame, &packet); err != nil {
		return err
	}
	defer packet.Release()
	return handle(&packet)
}

// receiveAll ends with the connection.
func (p *loadPeer) receiveAll(handle func(*ndn.Packet) error) {
	for err := error(nil); err == nil; {
		err = p.receive(handle)
	}
}
