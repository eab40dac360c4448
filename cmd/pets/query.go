package main

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"pets/internal/client"
	"pets/internal/flush"
	"pets/internal/lang/match"
	"pets/internal/lang/query"
	"pets/internal/render"
	"pets/internal/traverse"
)

type queryFlags struct {
	ttl, format    string
	prune, private bool
	name           string
	timeout        time.Duration
	paths          match.Limits

	remote remoteFlags
	source sourceFlags
	peers  peerFlags
	prefix prefixFlag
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
	flags.StringVar(&f.format, "format", string(render.Mermaid), "mermaid, ndjson, json, nodes, csv, dot or turtle")
	flags.StringVar(&f.ttl, "ttl", strconv.Itoa(traverse.DefaultTTL), "at most `N` edges from the start")
	flags.BoolVar(&f.prune, "prune", false, "keep only the edges on a way to a match")
	f.prefix.register(flags)
	f.remote.register(flags)
	f.source.register(flags)
	flags.StringVar(&f.name, "name", "local", "without --server: this server's `NAME` in the result")
	flags.BoolVar(&f.private, "private", false, "without --server: show private data too")
	flags.DurationVar(&f.timeout, "timeout", traverse.DefaultLimits().Timeout, "without --server: the most time for the query")
	registerMatchLimits(flags, &f.paths)
	f.peers.register(flags)
	return command
}

func (f *queryFlags) query(command *cobra.Command, argument string) error {
	format, formatErr := render.ParseFormat(f.format)
	ttl, ttlErr := query.ParseTTL(f.ttl)
	if err := cmp.Or(formatErr, ttlErr, checkLimits(command.Flags())); err != nil {
		return wrongCall{err}
	}
	text, err := queryText(command, argument)
	if err != nil {
		return err
	}
	ask := f.askHere
	if f.remote.server != "" {
		ask = f.askServer
	}
	complete, notes, err := ask(command, text, query.Options{ID: uuid.New(), TTL: ttl, Prune: f.prune, Private: f.private, Format: format})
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
	server, err := f.remote.clientInPlaceOf(command.Flags(), "name", "private", "timeout", "max-paths", "max-path-steps", "peer")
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
	network, err := f.peers.network(f.remote.caFile())
	if err != nil {
		return false, nil, err
	}
	defer network.Close()
	source, release, err := f.source.open(command, f.prefix.prefixes())
	if err != nil {
		return false, nil, err
	}
	defer release()
	engine := traverse.NewEngine(traverse.Config{Name: f.name, Source: source, Network: network, Limits: traverse.Limits{Timeout: f.timeout}})
	service := query.Service{Engine: engine, Prefixes: f.prefix.prefixes(), MatchLimits: f.paths}
	prepared, err := service.Prepare(command.Context(), text)
	if err != nil {
		return false, nil, err
	}
	out := flush.NewWriter(command.OutOrStdout())
	outcome, err := prepared.Run(command.Context(), options, out)
	return outcome.Complete(), outcome.Notes(), cmp.Or(err, out.Close())
}
