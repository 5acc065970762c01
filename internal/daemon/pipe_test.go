package daemon

import (
	"testing"
	"time"

	"github.com/freshet-ndn/freshet/internal/ndn"
)

func TestAnInProcessFaceIsNotLocalAndComesBack(t *testing.T) {
	var ends [2]*Router
	for i := range ends {
		r, err := StartRouter(RouterConfig{})
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		ends[i] = r
	}
	host := ends[0].Driver
	ends[1].Join(host)
	for closed, deadline := 0, time.Now().Add(20*time.Second); closed < 3; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the face was made only %d times", closed)
		}
		host.Do(func(time.Duration, *ndn.Outbox) {
			for _, f := range host.faces {
				if f.local {
					t.Error("the face is local")
				}
				host.closeFace(f, errHungUp)
				closed++
			}
		})
	}
}
