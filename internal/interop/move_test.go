//go:build unix

package interop

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/store"
)

// startStar has routers 1 and 2 dial router 0, the origin's home, and route the prefix there.
func startStar(t *testing.T, scheme string) *cluster {
	t.Helper()
	c := newCluster(t)
	c.readTimeout = patience / 4 // a busy machine must not fail a read
	keys, err := store.Open(c.dir, ndn.MustParseName(prefix))
	must(t, err)
	must(t, keys.Close())
	for i, uri := range c.uris {
		args := []string{"router", "--listen", uri, "--mobility", scheme, "--trust", prefix + "=" + filepath.Join(c.dir, "public.pem")}
		if i > 0 {
			args = append(args, "--route", prefix+"="+c.uris[0])
		}
		c.routers[i] = c.start(t, fmt.Sprint("router", i), args...)
	}
	c.origin = c.start(t, "origin", "origin", prefix, "--dir", c.dir, "--connect", c.uris[0],
		"--mobility", scheme, "--lease", lease.String(), "--renew", "1")
	return c
}

func move(t *testing.T, dir, uri string) (string, error) {
	t.Helper()
	binary, err := freshetBinary()
	must(t, err)
	cmd := command(t, binary, "move", uri, "--origin", dir, "--json")
	cmd.Stderr = nil
	said, err := cmd.CombinedOutput()
	return string(said), err
}

func TestAMovingOriginFailsNoReadAndServesNoneStale(t *testing.T) {
	for _, scheme := range mobility.Names() {
		t.Run(scheme, func(t *testing.T) {
			t.Parallel()
			c := startStar(t, scheme)
			tr := startTraffic(t, c)
			tr.awaitHealth("the start")
			begun, at := tr.now(), 0
			// Away from home, across it, home, and away again.
			for _, to := range []int{1, 2, 0, 2} {
				said, err := move(t, c.dir, c.uris[to])
				if want := fmt.Sprintf(`{"from":%q,"to":%q}`+"\n", c.uris[at], c.uris[to]); err != nil || said != want {
					t.Fatalf("moving from router %d to %d: %v, %s", at, to, err, said)
				}
				at = to
				tr.awaitHealth(fmt.Sprint("the move to router ", to))
			}
			ended := tr.now()

			// It comes back at home, and routers ignore it there unless its numbers have gone on.
			c.origin.kill(t)
			c.origin.start(t)
			tr.awaitHealth("the restart")
			checkUntroubled(t, tr.stop(), begun, ended)
		})
	}
}

func TestAMoveSignedByAnotherKeyIsRefused(t *testing.T) {
	t.Parallel()
	c := startStar(t, mobility.TMove)
	// It has the same prefix, a key of its own, no objects, and a router that is not there.
	otherDir, nowhere := filepath.Join(c.folder, "other"), "unix://"+filepath.Join(c.folder, "nowhere")
	c.start(t, "other", "origin", prefix, "--dir", otherDir, "--connect", nowhere, "--mobility", mobility.TMove)
	tr := startTraffic(t, c)
	tr.awaitHealth("the start")
	begun := tr.now()

	said, err := move(t, otherDir, c.uris[1])
	for err != nil && strings.Contains(said, "no origin is running") && tr.now() < patience/2 {
		said, err = move(t, otherDir, c.uris[1])
	}
	if err == nil || !strings.Contains(said, "stays at "+nowhere) || !strings.Contains(said, "--trust") {
		t.Errorf("the other origin's move: %v, %s", err, said)
	}
	if said, err := move(t, c.dir, nowhere); err == nil || !strings.Contains(said, "stays at "+c.uris[0]) {
		t.Errorf("the move to no router: %v, %s", err, said)
	}
	tr.awaitHealth("the refusals")
	ended := tr.now()
	checkUntroubled(t, tr.stop(), begun, ended)
}

// checkUntroubled wants all of a history linearizable, and no failure within a part of it.
func checkUntroubled(t *testing.T, history []operation, from, to time.Duration) {
	t.Helper()
	var reads int
	var slowest time.Duration
	for _, op := range history {
		switch {
		case op.begin < from || op.end > to:
		case op.failed:
			t.Errorf("failed: %+v", op)
		case !op.isWrite:
			reads, slowest = reads+1, max(slowest, op.end-op.begin)
		}
	}
	t.Logf("%d reads, the slowest in %v", reads, slowest)
	for object := range objects {
		if verdict := judge(history, object); verdict != porcupine.Ok {
			t.Errorf("Porcupine's verdict on %s: %s", objectName(object), verdict)
		}
	}
}
