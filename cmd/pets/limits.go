package main

import (
	"strings"

	"github.com/spf13/pflag"

	"pets/internal/node"
	"pets/internal/query/match"
	"pets/internal/walk"
)

func (f *serveFlags) registerLimits(flags *pflag.FlagSet) {
	engine, web := walk.DefaultLimits(), node.DefaultLimits()
	flags.DurationVar(&f.walk.Timeout, "timeout", engine.Timeout, "the most time for one query")
	flags.Var(&f.memory, "max-memory", "the memory of the process, such as 2GiB (default the container's, or 3/4 of the machine's)")
	flags.Int64Var(&f.web.QueryBytes, "max-query-bytes", web.QueryBytes, "the size of a query")
	flags.IntVar(&f.walk.Nesting, "max-nesting", engine.Nesting, "the depth of groups in a query")
	flags.Int64Var(&f.web.RequestBytes, "max-request-bytes", web.RequestBytes, "the size of a peer's request")
	flags.Int64Var(&f.web.UploadBytes, "max-upload-bytes", web.UploadBytes, "the size of an upload")
	flags.IntVar(&f.walk.PeerEvents, "max-peer-events", engine.PeerEvents, "the events from one peer in one query")
	flags.IntVar(&f.walk.States, "max-states", engine.States, "the states of one query on this server")
	flags.IntVar(&f.web.Queries, "max-queries", web.Queries, "the queries at once that begin here")
	flags.IntVar(&f.walk.Runs, "max-peer-queries", engine.Runs, "the queries at once that come from peers")
	flags.IntVar(&f.web.Rate, "max-rate", web.Rate, "the requests a second from one caller")
	registerMatchLimits(flags, &f.paths)
}

func registerMatchLimits(flags *pflag.FlagSet, limits *match.Limits) {
	defaults := match.DefaultLimits()
	flags.IntVar(&limits.Paths, "max-paths", defaults.Paths, "the paths in the answer to a MATCH")
	flags.IntVar(&limits.Steps, "max-path-steps", defaults.Steps, "the steps of the search for them")
}

func checkLimits(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value := flag.Value.String()
		isLimit := strings.HasPrefix(flag.Name, "max-") || strings.HasSuffix(flag.Name, "timeout") || flag.Name == "partner-refresh"
		if isLimit && (strings.HasPrefix(value, "-") || value == "0" || value == "0s") {
			err = wrongCallf("--%s must be above 0", flag.Name)
		}
	})
	return err
}
