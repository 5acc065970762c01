package cli

import (
	"errors"
	"fmt"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/client"
	"github.com/freshet-ndn/freshet/internal/daemon"
	"github.com/freshet-ndn/freshet/internal/ndn"
)

// readerFlags are what the commands that read an object share.
type readerFlags struct {
	connect, trust string
	timeout        time.Duration
}

func (f *readerFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.connect, "connect", "", "read through the router at `URI` (default: $NDN_CLIENT_TRANSPORT, or this host's router)")
	flags.DurationVar(&f.timeout, "timeout", client.DefaultTimeout, "wait at most `DURATION` for each answer")
	flags.StringVar(&f.trust, "trust", "", "accept only packets signed by the Ed25519 public key in `KEYFILE` (PEM)")
}

// open checks the flags and an object's name, and then connects.
func (f *readerFlags) open(cmd *cobra.Command, object string) (*client.Client, ndn.Name, error) {
	name, err := client.ParseName(object)
	if err != nil {
		return nil, nil, usageError{err}
	}
	options := client.Options{Timeout: f.timeout}
	if f.timeout <= 0 {
		return nil, nil, usagef("--timeout %v: expected a positive duration, such as 10s", f.timeout)
	}
	if cmd.Flags().Changed("trust") {
		if options.Trust, err = daemon.LoadPublicKey(f.trust); err != nil {
			return nil, nil, usagef("--trust %w", err)
		}
	}
	router, err := routerOf(cmd, f.connect)
	if err != nil {
		return nil, nil, err
	}
	c, err := client.Dial(cmd.Context(), router, options)
	if errors.Is(err, client.ErrNotConnected) && !cmd.Flags().Changed("connect") {
		err = fmt.Errorf("%w\nStart one with 'freshet router', or name one with --connect", err)
	}
	return c, name, err
}

// routerOf reads --connect, whose default is this host's router.
func routerOf(cmd *cobra.Command, uri string) (daemon.Endpoint, error) {
	if !cmd.Flags().Changed("connect") {
		router, err := daemon.LocalRouter()
		if err != nil {
			return router, usageError{err}
		}
		return router, nil
	}
	router := daemon.Endpoint{URI: uri}
	if err := router.Validate(); err != nil {
		return router, usagef("--connect %w", err)
	}
	return router, nil
}

// unlessPipeClosed drops the error of writing to a reader that has had enough,
// such as head. Most often SIGPIPE has ended the process first, as quietly.
func unlessPipeClosed(err error) error {
	// Windows says ERROR_BROKEN_PIPE or ERROR_NO_DATA.
	if errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, syscall.Errno(109)) || errors.Is(err, syscall.Errno(232))) {
		return nil
	}
	return err
}
