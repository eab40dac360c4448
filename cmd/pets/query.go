package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"pets/internal/api/client"
	"pets/internal/base/flush"
	"pets/internal/query"
	"pets/internal/query/match"
	"pets/internal/query/render"
)

type queryFlags struct {
	entryFlags
	format string
	prune  bool
	inTime bool
	paths  match.Limits
}

func queryCommand() *cobra.Command {
	var f queryFlags
	command := &cobra.Command{
		Use:   "query QUERY",
		Short: "Run a path, MATCH or SELECT query",
		Long: `Run a query on a server, or be the entry server over some data.
A QUERY of "-" is read from standard input.`,
		Example: `  pets query --server http://127.0.0.1:8080 'Pickaxe_Instance_Henry/{obtainedBy/hasInput}*'
  pets query --server http://127.0.0.1:8080 --format nodes 'Bamboo_Instance/{^hasInput/^obtainedBy}+'
  pets query --data products.ttl --format json 'SELECT ?object WHERE { Bicycle hasInput }'`,
		Args: oneQuery,
		RunE: func(command *cobra.Command, args []string) error { return f.query(command, args[0]) },
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.format, "format", string(render.Mermaid), "mermaid, ndjson, json, nodes, csv, dot, turtle or verdict")
	flags.BoolVar(&f.prune, "prune", false, "keep only the edges on a way to a match")
	flags.BoolVar(&f.inTime, "in-time", false, "follow a container or a vessel only while it holds the goods, as a recall does")
	f.register(flags)
	registerMatchLimits(flags, &f.paths)
	return command
}

func (f *queryFlags) query(command *cobra.Command, argument string) error {
	format, formatErr := render.ParseFormat(f.format)
	options, err := f.options(command.Flags())
	if err := cmp.Or(formatErr, err); err != nil {
		return wrongCall{err}
	}
	options.Prune, options.InTime, options.Format = f.prune, f.inTime, format
	text, err := queryText(command, argument)
	if err != nil {
		return err
	}
	ask := f.askHere
	if f.remote.server != "" {
		ask = f.askServer
	}
	complete, notes, err := ask(command, text, options)
	if shown := format.EndsWithNotes() && isTerminal(command.OutOrStdout()); !shown {
		for _, note := range notes {
			fmt.Fprintln(command.ErrOrStderr(), note)
		}
	}
	if err == nil && !complete {
		return errIncomplete
	}
	return err
}

func (f *queryFlags) askServer(command *cobra.Command, text string, options query.Options) (complete bool, notes []string, err error) {
	server, err := f.client(command.Flags())
	if err != nil {
		return false, nil, err
	}
	complete, notes, err = server.Query(command.Context(), f.prefix.prefixes(), text, options, command.OutOrStdout())
	if errors.Is(err, client.ErrNoVerdict) {
		err = fmt.Errorf("%w, or may be: %w", errIncomplete, err)
	}
	return complete, notes, err
}

func (f *queryFlags) askHere(command *cobra.Command, text string, options query.Options) (complete bool, notes []string, err error) {
	session, release, err := f.open(command)
	if err != nil {
		return false, nil, err
	}
	defer release()
	session.MatchLimits, options.ID = f.paths, session.ID
	prepared, err := session.Prepare(command.Context(), text)
	if err != nil {
		return false, nil, err
	}
	out := flush.NewWriter(command.OutOrStdout())
	outcome, err := prepared.Run(command.Context(), options, out)
	return outcome.Complete(), outcome.Notes(), cmp.Or(err, out.Close())
}
