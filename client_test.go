package freshet_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/freshet-ndn/freshet"
)

func TestAMissingKeyIsNotTakenForNoCheck(t *testing.T) {
	uri, _, stop := startNetwork()
	defer stop()
	if _, err := freshet.Dial(t.Context(), uri, freshet.WithTrustedKey(nil)); err == nil || !strings.Contains(err.Error(), "32 bytes") {
		t.Errorf("got %v", err)
	}
}

func TestAWatchEndsWithItsContextsError(t *testing.T) {
	uri, _, stop := startNetwork()
	defer stop()
	t.Setenv("NDN_CLIENT_TRANSPORT", uri)
	client, err := freshet.Dial(t.Context(), "")
	check(err)
	defer client.Close()

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for change, err := range client.Watch(ctx, "/news/nothing") {
		if errs = append(errs, err); err == nil && !change.Deleted {
			t.Errorf("got %+v", change)
		}
		cancel()
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("got %v", errs)
	}
}
