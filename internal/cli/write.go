package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/freshet-ndn/freshet/internal/ndn"
	"github.com/freshet-ndn/freshet/internal/writeapi"
)

// writeFlags are what put and rm share.
type writeFlags struct {
	origin, tokenFile, caFile string
	ifVersion                 string
	json                      bool
}

func (f *writeFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.origin, "origin", "", "the running origin's `DIR`, or its URL")
	cmd.Flags().StringVar(&f.ifVersion, "if-version", "", "write only if the object is at `VERSION`; 0: only if there is none")
	cmd.Flags().StringVar(&f.tokenFile, "token-file", "", "for a URL: the `FILE` with the origin's token (default: $"+tokenVariable+")")
	cmd.Flags().StringVar(&f.caFile, "tls-ca", "", "for an https URL: trust the certificates in this PEM `FILE`, not the system's")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the name, version and size as JSON")
}

// run makes one write and prints its result.
func (f *writeFlags) run(cmd *cobra.Command, uri string, write func(*writeapi.Client, ndn.Name, []writeapi.Option) (writeapi.Result, error)) error {
	name, err := ndn.ParseName(uri)
	if err != nil {
		return usageError{err}
	}
	var terms []writeapi.Option
	if cmd.Flags().Changed("if-version") {
		version, err := strconv.ParseUint(strings.Trim(f.ifVersion, `"`), 10, 64) // an ETag has quotes
		if err != nil {
			return usagef("--if-version %.40q: expected a version, such as 1797735004539067, or 0 for no object", f.ifVersion)
		}
		terms = append(terms, writeapi.IfVersion(version))
	}
	access, err := f.access()
	if err != nil {
		return err
	}
	origin, err := originClient(f.origin, access...)
	if err != nil {
		return err
	}
	defer origin.Close()
	result, err := write(origin, name, terms)
	if refusal, ok := errors.AsType[*writeapi.Error](err); ok && refusal.Status == http.StatusUnauthorized {
		return fmt.Errorf("%w (see --token-file and $%s)", err, tokenVariable)
	}
	if err != nil {
		return blameInput(err)
	}
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(result)
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), name.AppendNumber(ndn.ComponentVersion, result.Version))
	return err
}

// access is what reaching the origin takes.
func (f *writeFlags) access() (options []writeapi.ClientOption, err error) {
	if !writeapi.IsURL(f.origin) {
		if f.tokenFile != "" || f.caFile != "" {
			return nil, usagef("--token-file and --tls-ca need a URL as --origin")
		}
		return nil, nil
	}
	token, err := findToken(f.tokenFile)
	if err != nil {
		return nil, err
	}
	if token != "" {
		options = append(options, writeapi.WithToken(token))
	}
	if f.caFile != "" {
		roots, err := writeapi.LoadRoots(f.caFile)
		if err != nil {
			return nil, usagef("--tls-ca %w", err)
		}
		options = append(options, writeapi.WithRoots(roots))
	}
	return options, nil
}

func originClient(flag string, options ...writeapi.ClientOption) (*writeapi.Client, error) {
	if flag == "" {
		return nil, usagef("--origin is missing: name the folder that 'freshet origin' was given as --dir")
	}
	origin, err := writeapi.NewClient(flag, options...)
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
