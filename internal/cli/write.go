package cli

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// writeFlags are what put and rm share.
type writeFlags struct {
	origin string
	json   bool
}

func (f *writeFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.origin, "origin", "", "the running origin's `DIR`, or its URL")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the name, version and size as JSON")
}

// run makes one write and prints its result.
func (f *writeFlags) run(cmd *cobra.Command, uri string, write func(*writeapi.Client, ndn.Name) (writeapi.Result, error)) error {
	name, err := ndn.ParseName(uri)
	if err != nil {
		return usageError{err}
	}
	origin, err := originClient(f.origin)
	if err != nil {
		return err
	}
	defer origin.Close()
	result, err := write(origin, name)
	if err != nil {
		return blameInput(err)
	}
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), name.AppendNumber(ndn.ComponentVersion, result.Version))
	return err
}

func originClient(flag string) (*writeapi.Client, error) {
	if flag == "" {
		return nil, usagef("--origin is missing: name the folder that 'freshet origin' was given as --dir")
	}
	origin, err := writeapi.NewClient(flag)
	if err != nil {
		return nil, usagef("--origin %w", err)
	}
	return origin, nil
}

// blameInput marks an origin's refusal of what it was given as bad usage.
func blameInput(err error) error {
	if refusal, ok := errors.AsType[*writeapi.Error](err); ok && refusal.IsBadInput() {
		return usageError{err}
	}
	return err
}
