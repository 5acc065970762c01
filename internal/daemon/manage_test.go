package daemon

import (
	"slices"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/nfdmgmt"
)

// manage returns the reply to a command, which lasts until the client's next packet.
func (c *client) manage(module, verb string, parameters nfdmgmt.Parameters, want uint64) *nfdmgmt.Parameters {
	c.t.Helper()
	var p ndn.Packet
	c.check(nfdmgmt.Sender{}.Command(&c.pool, module, verb, parameters, &p))
	c.write(c.encode(&p))
	response, err := nfdmgmt.DecodeResponse(c.next().Content)
	if c.check(err); response.Status != want {
		c.t.Fatalf("%s/%s: %d %s, want %d", module, verb, response.Status, response.Text, want)
	}
	return response.Parameters
}

func canonicalIPv4(uri string) *string { return new(strings.Replace(uri, "://", "4://", 1)) }

func faceByID(r *Router, id uint64) (nfdmgmt.Face, bool) {
	for _, face := range r.Faces() {
		if uint64(face.ID) == id {
			return face, true
		}
	}
	return nfdmgmt.Face{}, false
}

func TestACreatedFaceCarriesTrafficUntilItIsDestroyed(t *testing.T) {
	for _, scheme := range []string{"tcp", "udp"} {
		far, near := startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, scheme)}}), startRouter(t, RouterConfig{})
		startProducer(t, far, 10)
		c, wanted := dial(t, appSocket(near)), nfdmgmt.Parameters{URI: canonicalIPv4(far.Bound[0])}
		id := c.manage("faces", "create", wanted, 200).FaceID
		if again := c.manage("faces", "create", wanted, 409); *again.FaceID != *id {
			t.Errorf("%s: face %d is said to be %d", scheme, *id, *again.FaceID)
		}
		c.manage("rib", "register", nfdmgmt.Parameters{Name: objects, FaceID: id}, 200)
		c.fetch(object(1), 10)
		if f, _ := faceByID(near, *id); f.URI != *wanted.URI || f.Persistency != nfdmgmt.Persistent || f.Out.Interests != 1 || f.In.Data != 1 || f.In.Bytes == 0 {
			t.Errorf("%s: the face is %+v", scheme, f)
		}

		// The far end drops the face that it accepted. UDP's comes back with the next datagram.
		accepted := far.Faces()[1].ID
		dial(t, appSocket(far)).manage("faces", "destroy", nfdmgmt.Parameters{FaceID: new(uint64(accepted))}, 200)
		if _, open := faceByID(far, uint64(accepted)); open {
			t.Errorf("%s: an accepted face outlives its destruction", scheme)
		}
		if scheme == "udp" {
			c.fetch(object(2), 10)
			c.manage("faces", "destroy", nfdmgmt.Parameters{FaceID: id}, 200)
		}
		eventually(t, "the face and its route to go", func() bool { return len(near.Faces()) == 1 && len(near.Routes()) == 0 })
		must(t, near.WaitConnected(t.Context()))
	}
}

func TestAPermanentFaceComesBackWithItsRoutes(t *testing.T) {
	far, near := startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, "tcp")}}), startRouter(t, RouterConfig{})
	startProducer(t, far, 10)
	c := dial(t, appSocket(near))
	id := c.manage("faces", "create", nfdmgmt.Parameters{URI: canonicalIPv4(far.Bound[0]), Persistency: new(uint64(nfdmgmt.Permanent))}, 200).FaceID
	c.manage("rib", "register", nfdmgmt.Parameters{Name: objects, FaceID: id}, 200)
	c.fetch(object(1), 10)
	dial(t, appSocket(far)).manage("faces", "destroy", nfdmgmt.Parameters{FaceID: new(uint64(far.Faces()[1].ID))}, 200)
	eventually(t, "the route on a new face", func() bool {
		routes := near.Routes()
		return len(routes) == 1 && uint64(routes[0].Hops[0].Face) != *id
	})
	c.fetch(object(2), 10)
}

func TestAFaceThatCannotBeDialledIsRefusedAndForgotten(t *testing.T) {
	gone := startRouter(t, RouterConfig{Listen: []Endpoint{freeEndpoint(t, "tcp")}})
	c := dial(t, appSocket(startRouter(t, RouterConfig{})))
	wanted := nfdmgmt.Parameters{URI: canonicalIPv4(gone.Bound[0])}
	gone.Close()
	c.manage("faces", "create", wanted, nfdmgmt.StatusCannotConnect)
	startRouter(t, RouterConfig{Listen: []Endpoint{{URI: gone.Bound[0]}}})
	c.manage("faces", "create", wanted, 200)
}

func TestAFaceThatDestroysItselfHearsTheReply(t *testing.T) {
	r := startRouter(t, RouterConfig{})
	c := dial(t, appSocket(r))
	id := c.manage("rib", "register", nfdmgmt.Parameters{Name: objects}, 200).FaceID
	c.manage("faces", "destroy", nfdmgmt.Parameters{FaceID: id}, 200)
	if len(r.Faces())+len(r.Routes()) != 0 {
		t.Errorf("%v and %v are left", r.Faces(), r.Routes())
	}
}

func TestCacheCommandsReachTheCache(t *testing.T) {
	r := startRouter(t, DefaultSettings().RouterConfig)
	startProducer(t, r, 10)
	c := dial(t, appSocket(r))
	var got []int
	for _, change := range []func(){
		func() {},
		func() { c.manage("cs", "config", nfdmgmt.Parameters{Capacity: new(uint64(3))}, 200) },
		func() { c.manage("cs", "config", nfdmgmt.Parameters{Capacity: new(uint64(0))}, 200) },
		func() { c.manage("cs", "config", nfdmgmt.Parameters{Capacity: new(uint64(4))}, 200) },
	} {
		change()
		for i := range 5 {
			c.fetch(object(i), 10)
		}
		got = append(got, r.CoreCounters().Cached)
	}
	if want := []int{5, 3, 0, 4}; !slices.Equal(got, want) {
		t.Errorf("the cache held %v, want %v", got, want)
	}
}
