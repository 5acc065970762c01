package origin_test

import (
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
)

// anyName is a catalogue that has every head and every segment.
type anyName struct {
	consistency.Writers
	pool ndn.Pool
}

func (c *anyName) Head(_ time.Duration, subject ndn.Name) *ndn.Message {
	return c.pool.NewData(subject.AppendHead(1), ndn.DataOptions{})
}

func (c *anyName) Data(_ time.Duration, interest *ndn.Message) *ndn.Message {
	return c.pool.NewData(interest.Name, ndn.DataOptions{})
}

// Stock segment fetchers set both flags on their first Interest, even for a name with a version.
func TestNameWithAVersionIsNeverTakenForASubject(t *testing.T) {
	catalog := new(anyName)
	o, err := origin.New(origin.Config{Prefix: ndn.MustParseName("/p"), Scheme: "strict"}, catalog, &catalog.pool)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]ndn.Promise{
		"/p/a": ndn.Leased, "/p/a/32=metadata": ndn.Leased,
		"/p/a/v=1": ndn.ByName, "/p/a/v=1/seg=0": ndn.ByName, "/p/a/v=1/seg=1": ndn.ByName,
	} {
		var out ndn.Outbox
		interest := catalog.pool.NewInterest(ndn.MustParseName(name), ndn.InterestOptions{CanBePrefix: true, MustBeFresh: true})
		o.Receive(0, 1, &ndn.Packet{Message: interest}, &out)
		if got := out.Sends[0].Promise; got != want {
			t.Errorf("%s was answered with promise %d, want %d", name, got, want)
		}
	}
}
