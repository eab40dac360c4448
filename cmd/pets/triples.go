package main

import (
	"context"

	"github.com/spf13/cobra"

	"pets/internal/rdf"
	"pets/internal/source"
)

type triplesFlags struct {
	wildFlag
	source sourceFlags
	remote remoteFlags
	prefix prefixFlag
}

func triplesCommand() *cobra.Command {
	var f triplesFlags
	command := &cobra.Command{
		Use:   "triples [S P O]",
		Short: "List the triples that fit a pattern",
		Long:  "Print the triples that fit a pattern, or all of them, as sorted N-Triples. '*' matches anything.\n" + placesHelp,
		Example: `  pets triples --store ./store HexBolt '*' '*'
  pets triples --server http://127.0.0.1:8080 '*' a '*'
  pets triples --data parts.csv --base https://example.org/bolts/`,
		Args: threePlacesOrNone,
		RunE: f.triples,
	}
	flags := command.Flags()
	flags.SortFlags = false
	f.source.register(flags)
	f.remote.register(flags)
	f.prefix.register(flags)
	f.register(flags)
	return command
}

// lister is data that can be listed: a source, or a server.
type lister interface {
	Prefixes(ctx context.Context) (rdf.Prefixes, error)
	Triples(ctx context.Context, pattern rdf.Triple) ([]rdf.Triple, error)
}

type localLister struct{ source.Snapshot }

func (l localLister) Triples(ctx context.Context, pattern rdf.Triple) ([]rdf.Triple, error) {
	return l.Match(ctx, pattern, 0)
}

func (f *triplesFlags) triples(command *cobra.Command, args []string) error {
	if f.remote.server != "" {
		server, err := f.remote.clientInPlaceOf(command.Flags())
		if err != nil {
			return err
		}
		return f.list(command, server, args)
	}
	return f.source.read(command, f.prefix.prefixes(), func(_ source.Source, now source.Snapshot) error { return f.list(command, localLister{now}, args) })
}

func (f *triplesFlags) list(command *cobra.Command, data lister, args []string) error {
	stored, err := data.Prefixes(command.Context())
	if err != nil {
		return err
	}
	wanted, err := f.parse(f.orWild(args), f.prefix.prefixes().OverData(stored))
	if err != nil {
		return err
	}
	triples, err := data.Triples(command.Context(), wanted)
	if err != nil {
		return err
	}
	return rdf.WriteSorted(command.OutOrStdout(), triples)
}
