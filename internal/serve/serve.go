// Package serve is the origin daemon: it joins a folder of objects to a router,
// and takes writes over HTTP.
//
// A write goes from the handler to the store, which gives it a version and puts
// it on disk; then to the announcer, which signs the heads that routers hold and
// hands it to the core; and its writer is answered when the core completes it.
// Only the core and the catalogue run inside the driver's loop, which never
// waits for a sync.
package serve

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/httpd"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/origin"
	"github.com/freshet-ndn/freshet/internal/store"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// Defaults and limits of Config.
const (
	DefaultScheme = "strict"
	DefaultRenew  = 100
	DefaultTTL    = 10 * time.Second
	DefaultRetain = time.Minute
	MinRetain     = 10 * time.Millisecond
	// TableSize bounds the names whose holders the origin tracks, and so Renew.
	TableSize = 1 << 20
)

const (
	tableExpiry = time.Hour
	// stopGrace is how long a stopping origin gives writes under way, beyond a lease term.
	stopGrace    = time.Second
	maxStopDelay = 10 * time.Second
	// maxRedialPause has the origin back before a reader at a new router gives up on the route.
	maxRedialPause = 250 * time.Millisecond
)

// Config describes an origin daemon. A zero Scheme or duration takes its default.
type Config struct {
	Prefix ndn.Name
	Dir    string
	Router daemon.Endpoint
	Scheme string
	// Lease is the term under strict, and TTL a copy's life under ttl.
	Lease, TTL time.Duration
	// Renew is how many objects are pushed to their holders: those found most popular.
	// With consistency.Auto the origin chooses the number.
	Renew int
	// CacheLevels is for consistency.Auto; see consistency.NewLearner.
	CacheLevels []int
	// Retain is how long a superseded version outlives its last reader.
	Retain time.Duration
	// Mobility, if it names a scheme, has routes follow the origin when it moves.
	Mobility mobility.Config
	HTTP     HTTPConfig
	// Logger may be nil.
	Logger *slog.Logger
}

func (c Config) withDefaults() Config {
	c.Scheme = cmp.Or(c.Scheme, DefaultScheme)
	c.Lease = cmp.Or(c.Lease, consistency.DefaultLease)
	c.TTL = cmp.Or(c.TTL, DefaultTTL)
	c.Retain = cmp.Or(c.Retain, DefaultRetain)
	c.Logger = cmp.Or(c.Logger, slog.New(slog.DiscardHandler))
	return c
}

// grants is the term of the leases that this life grants, or zero if it grants none.
func (c Config) grants() time.Duration {
	if scheme, _ := consistency.Find(c.Scheme); scheme.NeverStale { // that takes leases
		return c.Lease
	}
	return 0
}

// Origin is a running origin daemon.
type Origin struct {
	config  Config
	store   *store.Store
	packets *packets
	driver  *daemon.Driver
	http    *http.Server  // on the folder's socket
	tcp     *httpd.Server // nil without Config.HTTP

	// Used only inside the driver's loop.
	node    *node
	catalog *catalog

	// slots holds a token for each unfinished write.
	slots  chan struct{}
	stored chan *write

	stopping chan struct{}
	workers  sync.WaitGroup
}

// Start opens the folder, takes writes on its socket, and starts to dial the router.
func Start(config Config) (*Origin, error) {
	config = config.withDefaults()
	_, err := consistency.Find(config.Scheme)
	if err = cmp.Or(err, CheckPrefix(config.Prefix), config.Router.Validate(), config.Mobility.Validate()); err != nil {
		return nil, err
	}
	o := &Origin{
		config: config, stopping: make(chan struct{}),
		slots: make(chan struct{}, MaxUnfinished), stored: make(chan *write, MaxUnfinished),
	}
	if o.store, err = store.Open(config.Dir, config.Prefix); err != nil {
		return nil, err
	}
	if err := o.start(); err != nil {
		return nil, errors.Join(err, o.store.Close())
	}
	if err := o.listenTCP(); err != nil {
		return nil, errors.Join(err, o.Close())
	}
	return o, nil
}

func (o *Origin) start() error {
	config, earlier := o.config, o.store.Earlier()
	// The next life must know how long to wait before this one grants a lease.
	if err := o.store.SaveLease(max(earlier.Lease, config.grants())); err != nil {
		return err
	}
	var restart consistency.Restart
	if earlier.Lease > 0 {
		restart = consistency.Restart{Until: daemon.Now() + consistency.RestartWait(earlier.Lease), Settled: earlier.Settled}
	}
	pool := new(ndn.Pool)
	o.catalog = newCatalog(config, o.store, pool, restart)
	o.node = new(node)
	producer, err := o.producerConfig()
	if err != nil {
		return err
	}
	o.node.Origin, err = origin.New(origin.Config{
		Prefix: config.Prefix, Scheme: config.Scheme, Learn: config.Renew, CacheLevels: config.CacheLevels, Mobility: producer,
		Settings: consistency.Settings{
			TTL: config.TTL, TableSize: TableSize, TableExpiry: tableExpiry,
			Lease: config.Lease, Seed: rand.Uint64(), Restart: restart,
		},
	}, o.catalog, pool)
	if err != nil {
		return err
	}
	o.packets = newPackets(config.Prefix, o.store, o.node.HeadFreshness())
	o.catalog.packets = o.packets

	listener, err := writeapi.Listen(config.Dir)
	if err != nil {
		return err
	}
	o.driver = daemon.New(o.node, pool, daemon.Options{Logger: config.Logger, MaxBackoff: maxRedialPause})
	o.driver.Do(func(now time.Duration, out *ndn.Outbox) {
		if o.node.present, err = o.dial(config.Router); err == nil {
			o.node.present.beginClaim(now, out)
		}
	})
	if err != nil {
		o.driver.Close()
		return errors.Join(err, listener.Close())
	}
	o.http = &http.Server{
		Handler: writeapi.WithMoves(o.Handler(), o), ReadHeaderTimeout: time.Minute, MaxHeaderBytes: httpd.MaxHeaderBytes,
		ErrorLog: slog.NewLogLogger(config.Logger.Handler(), slog.LevelWarn),
	}
	o.workers.Go(o.announce)
	o.workers.Go(o.maintain)
	o.workers.Go(func() {
		if err := o.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			config.Logger.Error("no longer taking writes", "error", err)
		}
	})
	config.Logger.Info("serving", "prefix", config.Prefix.String(), "dir", config.Dir, "consistency", config.Scheme)
	return nil
}

// Handler is the write API, which the origin itself serves on its folder's socket.
func (o *Origin) Handler() http.Handler { return writeapi.Handler(o) }

// Registered is closed once the present router has first routed the prefix to this origin.
func (o *Origin) Registered() (granted <-chan struct{}) {
	o.driver.Do(func(time.Duration, *ndn.Outbox) { granted = o.node.present.claim.granted() })
	return granted
}

// Close takes no more writes, gives those under way time to complete, and stops.
func (o *Origin) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), min(o.config.grants()+stopGrace, maxStopDelay))
	defer cancel()
	o.stopServers(ctx)
	close(o.stopping)
	o.workers.Wait()
	o.driver.Close()
	o.driver.Do(func(now time.Duration, _ *ndn.Outbox) { o.catalog.settle(now) })
	defer o.config.Logger.Info("stopped")
	return o.store.Close()
}
