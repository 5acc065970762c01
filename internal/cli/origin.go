package cli

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/consistency"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/mobility"
	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/serve"
	"github.com/freshet-ndn/freshet/internal/store"
)

// maxKeep bounds --ttl and --retain.
const maxKeep = 365 * 24 * time.Hour

func newOriginCommand() *cobra.Command {
	var (
		config   serve.Config
		logLevel string
		renew    string
		web      originHTTPFlags
	)
	cmd := &cobra.Command{
		Use:   "origin PREFIX --dir DIR",
		Short: "Serve the objects kept in a folder",
		Long: "Serve the objects under PREFIX until interrupted. They are kept in DIR, which is\n" +
			"made if need be; write them with 'freshet put' and 'freshet rm'.\n\n" +
			"The origin registers PREFIX with a router, and reconnects by itself.",
		Example: "  freshet origin /news --dir news\n" +
			"  freshet origin /news --dir news --connect unix:///tmp/core.sock --lease 500ms\n" +
			"  freshet origin /news --dir news --http 8081",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			level, err := daemon.ParseLogLevel(logLevel)
			if err != nil {
				return usagef("--log-level %q: %w", logLevel, err)
			}
			config.Logger = newLogger(cmd.ErrOrStderr(), "text", level)
			if err := checkOriginFlags(&config, args[0], renew); err != nil {
				return err
			}
			if config.Router, err = routerOf(cmd, config.Router.URI); err != nil {
				return err
			}
			if config.HTTP, err = web.config(); err != nil {
				return err
			}
			return runOrigin(cmd, config)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&config.Dir, "dir", "", "keep the objects and the key in `DIR`")
	flags.StringVar(&config.Router.URI, "connect", "", "the router's `URI` (default: $NDN_CLIENT_TRANSPORT, or this host's router)")
	flags.StringVar(&config.Scheme, "consistency", serve.DefaultScheme, "the `SCHEME`: "+strings.Join(consistency.Names(), ", "))
	flags.DurationVar(&config.Lease, "lease", consistency.DefaultLease, "the `TERM` of a lease under strict")
	flags.DurationVar(&config.TTL, "ttl", serve.DefaultTTL, "the `TIME` that a copy stands under ttl")
	flags.StringVar(&renew, "renew", strconv.Itoa(serve.DefaultRenew), "push updates of the `N` objects found most popular; auto chooses N")
	flags.IntSliceVar(&config.CacheLevels, "caches", []int{1}, "for --renew auto: how many caches are at each distance from the origin, as `N,N,...`")
	flags.DurationVar(&config.Retain, "retain", serve.DefaultRetain, "keep a superseded version for this `TIME` after its last read")
	flags.StringVar(&config.Mobility.Scheme, "mobility", "", "have routes follow 'freshet move', by `SCHEME`: "+strings.Join(mobility.Names(), ", "))
	flags.StringVar(&logLevel, "log-level", "info", "log from `LEVEL` up: debug, info, warn, error")
	web.add(cmd)
	return cmd
}

func runOrigin(cmd *cobra.Command, config serve.Config) error {
	o, err := serve.Start(config)
	if errors.Is(err, store.ErrOtherPrefix) {
		return usageError{err}
	}
	if err != nil {
		return err
	}
	<-cmd.Context().Done()
	return o.Close()
}

func checkOriginFlags(config *serve.Config, prefix, renew string) (err error) {
	if config.Prefix, err = ndn.ParseName(prefix); err == nil {
		err = serve.CheckPrefix(config.Prefix)
	}
	if err != nil {
		return usagef("prefix %.100q: %w", prefix, err)
	}
	if config.Dir == "" {
		return usagef("--dir is missing: name a folder for the objects, which is made if need be")
	}
	config.Scheme = strings.ToLower(config.Scheme)
	if _, err := consistency.Find(config.Scheme); err != nil {
		return usageError{err}
	}
	if config.Mobility.Scheme, err = parseMobility(config.Mobility.Scheme); err != nil {
		return err
	}
	if config.Renew, err = parseRenew(renew); err != nil {
		return err
	}
	if levels := config.CacheLevels; len(levels) == 0 || len(levels) > consistency.MaxCacheLevels || slices.Min(levels) < 1 {
		return usagef("--caches: expected up to %d positive numbers, such as 1,4,16", consistency.MaxCacheLevels)
	}
	return cmp.Or(
		checkFlagRange("lease", config.Lease, consistency.MinLease, consistency.MaxLease),
		checkFlagRange("ttl", config.TTL, time.Millisecond, maxKeep),
		checkFlagRange("retain", config.Retain, serve.MinRetain, maxKeep),
	)
}

func parseRenew(text string) (int, error) {
	if strings.EqualFold(text, "auto") {
		return consistency.Auto, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > serve.TableSize {
		return 0, usagef("--renew %.40s: expected 0 to %d, or auto", text, serve.TableSize)
	}
	return n, nil
}

func checkFlagRange[T int | time.Duration](flag string, value, low, high T) error {
	if value < low || value > high {
		return usagef("--%s %v: expected %v to %v", flag, value, low, high)
	}
	return nil
}
