//go:build unix

package interop

import (
	"encoding/json"
	"os"
	"strconv"
	"testing"

	"github.com/freshet-ndn/freshet/internal/testenv"
)

func TestNdnload(t *testing.T) {
	source := testenv.Corpus(t, "../ndnload")
	if _, err := os.Stat(source); err != nil {
		testenv.Missing(t, "ndnload's source in "+source)
	}
	ndnload, err := build("ndnload", source)
	must(t, err)

	const interests = 20000
	for mode, want := range map[string]int{"hit": 0, "forward": interests} {
		for _, size := range []string{"1024", "8000"} {
			t.Run(mode+"/"+size, func(t *testing.T) {
				r := startRouter(t)
				var result struct {
					ReachedProducer *int `json:"reached_producer"`
				}
				report := output(t, ndnload, "-socket", r.socket, "-mode", mode, "-size", size, "-n", strconv.Itoa(interests))
				must(t, json.Unmarshal(report, &result))
				if result.ReachedProducer == nil || *result.ReachedProducer != want {
					t.Errorf("want %d Interests to reach the producer, got %s", want, report)
				}
				r.stop(t, os.Interrupt)
			})
		}
	}
}
