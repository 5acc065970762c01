package writeapi

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"time"

	"github.com/freshet-ndn/freshet/internal/daemon"
)

const (
	dialTimeout = 10 * time.Second
	// startGrace is how long an origin that may be starting gets to appear. A first start syncs several files.
	startGrace  = 2 * time.Second
	redialPause = 20 * time.Millisecond
)

// unreachable is the error of a write that was never sent.
type unreachable struct{ error }

func dialFolder(ctx context.Context, dir string) (conn net.Conn, err error) {
	err = withShortPath(dir, func(path string) (err error) {
		conn, err = dial(ctx, "unix", path)
		return err
	})
	switch {
	case err == nil:
		return conn, nil
	case errors.Is(err, fs.ErrPermission):
		err = fmt.Errorf("only the user who runs the origin on %s may write to it: %w", dir, fs.ErrPermission)
	case daemon.IsAbsent(err):
		err = fmt.Errorf("no origin is running on %s: start one with: freshet origin PREFIX --dir %[1]q", dir)
	default:
		err = fmt.Errorf("cannot reach an origin on %s: %w", dir, err)
	}
	return nil, unreachable{err}
}

func dialURL(ctx context.Context, url, address string) (net.Conn, error) {
	conn, err := dial(ctx, "tcp", address)
	if err != nil {
		return nil, unreachable{fmt.Errorf("no origin answers at %s: %w", url, err)}
	}
	return conn, nil
}

// dial tries again for startGrace while nothing listens.
func dial(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	for began := time.Now(); ; time.Sleep(redialPause) {
		if conn, err := dialer.DialContext(ctx, network, address); !daemon.IsAbsent(err) || time.Since(began) >= startGrace {
			return conn, err
		}
	}
}
