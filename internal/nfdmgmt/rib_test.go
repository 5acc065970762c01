package nfdmgmt

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

type hopKey struct {
	prefix string
	face   ndn.FaceID
}

type routeKey struct {
	hopKey
	origin uint64
}

type routeTerms struct {
	cost, flags uint64
	expires     time.Duration
}

// naiveFIB walks up from each prefix until one captures. A face's cost is the cheapest of the nearest prefix that offers it.
func naiveFIB(list map[routeKey]routeTerms) map[hopKey]uint64 {
	fib := map[hopKey]uint64{}
	for entry := range list {
		hops := map[ndn.FaceID]uint64{}
		for _, above := range slices.Backward(slices.Collect(ndn.Name(entry.prefix).Prefixes())) {
			here, captures := map[ndn.FaceID]uint64{}, false
			for k, terms := range list {
				if k.prefix != string(above) {
					continue
				}
				captures = captures || terms.flags&Capture != 0
				if cost, ok := here[k.face]; (k.prefix == entry.prefix || terms.flags&ChildInherit != 0) && (!ok || terms.cost < cost) {
					here[k.face] = terms.cost
				}
			}
			maps.Copy(here, hops)
			if hops = here; captures {
				break
			}
		}
		for face, cost := range hops {
			fib[hopKey{entry.prefix, face}] = cost
		}
	}
	return fib
}

func TestRoutesMatchAPlainList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, list := newFixture(t, Access{}), map[routeKey]routeTerms{}
		draw := func(t *rapid.T) (routeKey, Parameters) {
			prefix := name(rapid.SampledFrom([]string{"/", "/a", "/a/b", "/a/b/c", "/a/c", "/ab"}).Draw(t, "prefix"))
			k := routeKey{hopKey{string(prefix), rapid.SampledFrom([]ndn.FaceID{app, otherApp, remote}).Draw(t, "face")}, rapid.Uint64Max(1).Draw(t, "origin")}
			return k, Parameters{Name: append(ndn.Name{}, prefix...), FaceID: number(uint64(k.face)), Origin: &k.origin}
		}
		register := func(t *rapid.T) {
			k, p := draw(t)
			e := routeTerms{rapid.Uint64Max(5).Draw(t, "cost"), rapid.SampledFrom([]uint64{1, 0, 1, 2, 3}).Draw(t, "flags"), ndn.Never}
			p.Cost, p.Flags = &e.cost, &e.flags
			p.ExpirationPeriod = rapid.SampledFrom([]*uint64{nil, number(1), number(7), number(math.MaxUint64)}).Draw(t, "ms")
			if ms := valueOr(p.ExpirationPeriod, 100); ms < 100 {
				e.expires = f.now + time.Duration(ms)*time.Millisecond
			}
			f.command(app, "rib/register", p)
			list[k] = e
		}
		t.Repeat(map[string]func(*rapid.T){
			"register": register, "register more": register,
			"unregister": func(t *rapid.T) {
				k, p := draw(t)
				f.command(app, "rib/unregister", p)
				delete(list, k)
			},
			"wait": func(t *rapid.T) {
				f.now += time.Duration(rapid.IntRange(1, 5).Draw(t, "ms")) * time.Millisecond
				f.Tick(f.now)
				maps.DeleteFunc(list, func(_ routeKey, e routeTerms) bool { return e.expires <= f.now })
			},
			"close a face": func(*rapid.T) {
				f.FaceDown(app)
				f.FaceUp(app, true)
				maps.DeleteFunc(list, func(k routeKey, _ routeTerms) bool { return k.face == app })
			},
			"": func(t *rapid.T) {
				got, deadline := map[hopKey]uint64{}, ndn.Never
				for _, route := range f.core.Routes() {
					for _, hop := range route.Hops {
						got[hopKey{string(route.Prefix), hop.Face}] = hop.Cost
					}
				}
				for _, e := range list {
					deadline = min(deadline, e.expires)
				}
				if want := naiveFIB(list); !maps.Equal(got, want) || f.Deadline() != deadline || f.table.used != len(list) {
					t.Fatalf("got %v until %v, want %v until %v", got, f.Deadline(), want, deadline)
				}
			},
		})
	})
}

func TestOwnRoutesComeBeforeInheritedOnesAndStaticOnesAreNotInherited(t *testing.T) {
	f := newFixture(t, Access{})
	f.check(f.AddStaticRoute(nil, remote, 0))
	f.command(otherApp, "rib/register", Parameters{Name: name("/a")})
	f.command(app, "rib/register", Parameters{Name: name("/a/b")})
	if want := "[{/ [{3 0}] false} {/a [{2 0}] false} {/a/b [{1 0} {2 0}] false}]"; f.routes() != want {
		t.Errorf("got %s, want %s", f.routes(), want)
	}
}

func TestOnlyTheCheapestHopsAreInherited(t *testing.T) {
	f := newFixture(t, Access{})
	f.command(app, "rib/register", Parameters{Name: name("/a/b")})
	for face := ndn.FaceID(10); face < 30; face++ {
		f.FaceUp(face, true)
		f.command(face, "rib/register", Parameters{Name: name("/a"), Cost: number(uint64(30 - face))})
	}
	if hops := f.core.Routes()[1].Hops; len(hops) != 1+maxInherited || hops[maxInherited].Cost != maxInherited {
		t.Errorf("got %v", hops)
	}
}

func TestOneFaceCannotFillTheTable(t *testing.T) {
	f := newFixture(t, Access{RemoteRegistration: true})
	register := func(from, to ndn.FaceID, i int) uint64 {
		return f.command(from, "rib/register", Parameters{Name: ndn.Name{}.AppendNumber(ndn.ComponentSequence, uint64(i)), FaceID: number(uint64(to))}).Status
	}
	for face, limit := range map[ndn.FaceID]int{app: MaxRoutesPerFace, remote: MaxRoutesPerRemoteFace} {
		for i := range limit {
			register(face, face, i)
		}
		got := []uint64{register(face, face, limit), register(face, face, limit-1), register(otherApp, otherApp, limit)}
		if want := []uint64{StatusNoRoom, StatusOK, StatusOK}; !slices.Equal(got, want) {
			t.Errorf("face %d: a new route, a renewal and another face's route got %v, want %v", face, got, want)
		}
	}
	if status := register(app, otherApp, 1); status != StatusNoRoom {
		t.Errorf("a full face's route for another got %d", status)
	}
	for face := ndn.FaceID(10); face < 10+MaxRemoteRoutes/MaxRoutesPerRemoteFace; face++ {
		f.FaceUp(face, false)
		for i := range MaxRoutesPerRemoteFace {
			register(face, face, int(face)<<16+i)
		}
	}
	if refused := f.Counters().NoRoom; refused != 3+MaxRoutesPerRemoteFace || register(otherApp, otherApp, 1) != StatusOK {
		t.Errorf("%d routes were refused, or a crowd of remote faces left no room", refused)
	}
}
