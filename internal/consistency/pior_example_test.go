package consistency_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/rig"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/sim"
)

// paper is the network of section III-I of the PIOR paper:
//
//	user1 - R1 - R2 - R3 - R5 - server
//	             user2 - R4 -'
//
// Faces are printed from 251, as there. A list in a transcript is the one on the
// link: the node that receives an Interest then adds the face it came in by.
type paper struct {
	*rig.Rig
	user1, user2 *rig.Client
	server       *rig.Origin
	transcript   []string
}

func newPaper(pushEachPath bool) *paper {
	p := &paper{Rig: rig.New(1)}
	p.Wire = true
	add := func(name string) *rig.Router { return p.AddRouter(name, router.Config{CacheSize: 10}) }
	r1, r2, r3, r4, r5 := add("R1"), add("R2"), add("R3"), add("R4"), add("R5")
	p.user1, p.user2 = p.AddClient("user1"), p.AddClient("user2")
	p.user1.Asks, p.user2.Asks = ndn.Subscribed, ndn.Subscribed
	p.server = p.AddOrigin("server", "pior", consistency.Settings{
		Popular:   func(name ndn.Name) bool { return name.Equal(rig.Name("C1")) },
		TableSize: 10, TableExpiry: time.Minute, PushEachPath: pushEachPath,
	})
	for _, link := range [][2]rig.Member{{p.user1, r1}, {r2, r3}, {r1, r2}, {p.user2, r4}, {r4, r3}, {r3, r5}, {r5, p.server}} {
		p.Link(link[0], link[1], time.Millisecond)
	}
	p.OnSend = func(from, to *sim.Host, packet *ndn.Packet) {
		p.transcript = append(p.transcript, fmt.Sprintf("%s > %s %s", from.Name, to.Name, describe(packet)))
	}
	return p
}

func describe(p *ndn.Packet) string {
	switch {
	case p.Op == ndn.OpRegister:
		return "Interest-3 [" + path(p.Detail) + "]"
	case p.Kind == ndn.Interest && p.Promise == ndn.Subscribed:
		return "Interest-2 [" + path(p.Detail) + "]"
	case p.Kind == ndn.Interest:
		return "Interest-1"
	case p.Op == ndn.OpPush:
		return fmt.Sprintf("Data-4 v%d [%s]", p.Version, tree(p.Detail))
	case p.Op == ndn.OpRemove:
		return "Data-5 [" + tree(p.Detail) + "]"
	case p.Promise == ndn.Subscribed:
		return fmt.Sprintf("Data-2 v%d", p.Version)
	case p.Promise == ndn.Uncached:
		return fmt.Sprintf("Data-3 v%d", p.Version)
	}
	return fmt.Sprintf("Data-1 v%d", p.Version)
}

func path(list []byte) string {
	var faces []string
	for _, face := range list {
		faces = append(faces, fmt.Sprint(250+int(face)))
	}
	return strings.Join(faces, " ")
}

// tree prints the nearest face first, and forks as (a | b).
func tree(list []byte) string {
	var branches []string
	for len(list) > 0 {
		length, size := binary.Uvarint(list[1:])
		end := 1 + size + int(length)
		branches = append(branches, strings.TrimSpace(path(list[:1])+" "+tree(list[1+size:end])))
		list = list[end:]
	}
	if len(branches) > 1 {
		return "(" + strings.Join(branches, " | ") + ")"
	}
	return strings.Join(branches, "")
}

func (p *paper) expect(t *testing.T, wait time.Duration, script string) {
	t.Helper()
	p.RunFor(wait)
	var want []string
	for line := range strings.Lines(strings.TrimSpace(script)) {
		want = append(want, strings.Join(strings.Fields(line), " "))
	}
	if !slices.Equal(p.transcript, want) || p.Err() != nil {
		t.Fatalf("got (error %v):\n%s\nwant:\n%s", p.Err(), strings.Join(p.transcript, "\n"), strings.Join(want, "\n"))
	}
	p.transcript = nil
}

func TestPIORWorkedExample(t *testing.T) {
	p := newPaper(true)

	// User 1 subscribes the routers on its path, and each keeps the answer.
	p.user1.Get("C1")
	p.expect(t, time.Second, `
		user1  > R1      Interest-2 []
		R1     > R2      Interest-2 []
		R2     > R3      Interest-2 [252]
		R3     > R5      Interest-2 [252 251]
		R5     > server  Interest-2 [252 251 251]
		server > R5      Data-2 v1
		R5     > R3      Data-2 v1
		R3     > R2      Data-2 v1
		R2     > R1      Data-2 v1
		R1     > user1   Data-2 v1`)

	// An update retraces Entry-1, as far as the last router.
	p.server.Put("C1")
	p.expect(t, time.Second, `
		server > R5  Data-4 v2 [251 251 252]
		R5     > R3  Data-4 v2 [251 252]
		R3     > R2  Data-4 v2 [252]
		R2     > R1  Data-4 v2 []`)

	// Router 3 answers User 2, so Router 4 has to register its new copy itself: Entry-2.
	p.user2.Get("C1")
	p.expect(t, time.Second, `
		user2 > R4      Interest-2 []
		R4    > R3      Interest-2 []
		R3    > R4      Data-2 v2
		R4    > R3      Interest-3 []
		R4    > user2   Data-2 v2
		R3    > R5      Interest-3 [252]
		R5    > server  Interest-3 [252 251]`)

	// The next update goes to Routers 4 and 1, one packet for each entry.
	p.server.Put("C1")
	p.expect(t, time.Second, `
		server > R5  Data-4 v3 [251 252]
		server > R5  Data-4 v3 [251 251 252]
		R5     > R3  Data-4 v3 [252]
		R5     > R3  Data-4 v3 [251 252]
		R3     > R4  Data-4 v3 []
		R3     > R2  Data-4 v3 [252]
		R2     > R1  Data-4 v3 []`)
	p.user1.Get("C1")
	p.expect(t, time.Second, `
		user1 > R1     Interest-2 []
		R1    > user1  Data-2 v3`)

	// When the table lets C1 go, the cleanup process takes the same ways.
	p.expect(t, time.Minute, `
		server > R5  Data-5 [251 252]
		server > R5  Data-5 [251 251 252]
		R5     > R3  Data-5 [252]
		R5     > R3  Data-5 [251 252]
		R3     > R4  Data-5 []
		R3     > R2  Data-5 [252]
		R2     > R1  Data-5 []`)
	if p.Pool.Live() != 0 {
		t.Errorf("%d packets are still held after the cleanup", p.Pool.Live())
	}

	// An object that is not eligible is never cached, however often it is read.
	for range 2 {
		p.user2.Get("C2")
		p.expect(t, time.Second, `
			user2  > R4      Interest-2 []
			R4     > R3      Interest-2 []
			R3     > R5      Interest-2 [252]
			R5     > server  Interest-2 [252 251]
			server > R5      Data-3 v1
			R5     > R3      Data-3 v1
			R3     > R4      Data-3 v1
			R4     > user2   Data-3 v1`)
	}
}

func TestPushCrossesEachLinkOnceAsATree(t *testing.T) {
	p := newPaper(false)
	for _, user := range []*rig.Client{p.user1, p.user2} {
		user.Get("C1")
		p.RunFor(time.Second)
	}
	p.transcript = nil
	p.server.Put("C1")
	p.expect(t, time.Second, `
		server > R5  Data-4 v2 [251 (252 | 251 252)]
		R5     > R3  Data-4 v2 [(252 | 251 252)]
		R3     > R4  Data-4 v2 []
		R3     > R2  Data-4 v2 [252]
		R2     > R1  Data-4 v2 []`)
}

func TestStockApplicationIsSubscribedByItsRouters(t *testing.T) {
	p := newPaper(false)
	p.user2.Asks = ndn.Plain
	p.user2.Get("C1")
	p.expect(t, time.Second, `
		user2  > R4      Interest-1
		R4     > R3      Interest-1
		R3     > R5      Interest-1
		R5     > server  Interest-1
		server > R5      Data-2 v1
		R5     > server  Interest-3 []
		R5     > R3      Data-2 v1
		R3     > R5      Interest-3 []
		R3     > R4      Data-2 v1
		R5     > server  Interest-3 [251]
		R4     > R3      Interest-3 []
		R4     > user2   Data-2 v1
		R3     > R5      Interest-3 [252]
		R5     > server  Interest-3 [252 251]`)
}
