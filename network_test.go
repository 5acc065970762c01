package freshet_test

import (
	"log"
	"os"

	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/router"
	"github.com/freshet-ndn/freshet/internal/serve"
)

// startNetwork stands in for "freshet router" and "freshet origin /news". It
// returns the router's URI and the origin's folder.
func startNetwork() (uri, dir string, stop func()) {
	dir, err := os.MkdirTemp("", "freshet")
	check(err)
	r, err := daemon.StartRouter(daemon.RouterConfig{
		Core:   router.Config{CacheSize: 1000},
		Listen: []daemon.Endpoint{{URI: "tcp://127.0.0.1:0"}},
	})
	check(err)
	o, err := serve.Start(serve.Config{Prefix: ndn.MustParseName("/news"), Dir: dir, Router: daemon.Endpoint{URI: r.Bound[0]}})
	check(err)
	<-o.Registered()
	return r.Bound[0], dir, func() {
		check(o.Close())
		r.Close()
		check(os.RemoveAll(dir))
	}
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}
