package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestExitCodes(t *testing.T) {
	const hint = "\nRun 'freshet try --help' for usage\n"
	for _, c := range []struct {
		args   string
		err    error
		code   int
		stderr string
	}{
		{"try --must=1", nil, 0, ""},
		{"try --must=1", errors.New("broke"), 1, "freshet: broke\n"},
		{"try --must=1", fmt.Errorf("in f: %w", usagef("bad %d", 7)), 2, "freshet: in f: bad 7\n"},
		{"try --must=1", fmt.Errorf("at 3: %w", context.Canceled), 1, "freshet: interrupted\n"},
		{"try", nil, 2, `freshet: required flag(s) "must" not set` + hint},
		{"try --must=1 --nope", nil, 2, "freshet: unknown flag: --nope" + hint},
		{"try --must=1 a b", nil, 2, "freshet: accepts at most 1 arg(s), received 2" + hint},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		try := &cobra.Command{Use: "try", Args: cobra.MaximumNArgs(1), RunE: func(*cobra.Command, []string) error {
			cancel()
			return c.err
		}}
		try.Flags().Int("must", 0, "")
		if err := try.MarkFlagRequired("must"); err != nil {
			t.Fatal(err)
		}
		root := newRootCommand()
		root.AddCommand(try)

		var stdout, stderr strings.Builder
		code := execute(ctx, root, strings.Fields(c.args), &stdout, &stderr)
		if code != c.code || stderr.String() != c.stderr || stdout.Len() > 0 {
			t.Errorf("%s with %v: exit %d, stdout %q, stderr %q", c.args, c.err, code, &stdout, &stderr)
		}
	}
}
