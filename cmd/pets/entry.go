package main

import (
	"cmp"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/api/client"
	"pets/internal/node"
	"pets/internal/query"
	"pets/internal/walk"
)

// entryFlags say where a walk begins: on a running server, or in this process
// over some data. Queries and reports share them.
type entryFlags struct {
	ttl, reach, name string
	private          bool
	timeout          time.Duration
	memory           memoryFlag

	remote remoteFlags
	source sourceFlags
	peers  peerFlags
	prefix prefixFlag
}

func (f *entryFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.ttl, "ttl", strconv.Itoa(walk.DefaultTTL), "at most `N` edges from the start")
	flags.StringVar(&f.reach, "reach", query.ReachPartners, "`WHO` is asked about a node: the partners that have it, or all")
	f.prefix.register(flags)
	f.remote.register(flags)
	f.source.register(flags)
	flags.StringVar(&f.name, "name", "local", "without --server: this server's `NAME` in the result")
	flags.BoolVar(&f.private, "private", false, "without --server: show private data too")
	flags.DurationVar(&f.timeout, "timeout", walk.DefaultLimits().Timeout, "without --server: the most time for the query")
	flags.Var(&f.memory, "max-memory", "without --server: the memory of this process, such as 2GiB")
	f.peers.register(flags)
}

func (f *entryFlags) options(flags *pflag.FlagSet) (query.Options, error) {
	ttl, err := query.ParseTTL(f.ttl)
	everywhere, reachErr := query.ParseReach(f.reach)
	return query.Options{TTL: ttl, Everywhere: everywhere}, cmp.Or(err, reachErr, checkLimits(flags))
}

func (f *entryFlags) client(flags *pflag.FlagSet) (*client.Client, error) {
	return f.remote.clientInPlaceOf(flags, "name", "private", "timeout", "max-memory", "max-paths", "max-path-steps", "peer", "partner")
}

// open makes this process the entry server, until release is called.
func (f *entryFlags) open(command *cobra.Command) (session *node.Session, release func(), err error) {
	config := node.Config{Engine: walk.Config{Name: f.name, Limits: walk.Limits{Timeout: f.timeout}}, Prefixes: f.prefix.prefixes()}
	pool, releasePool := f.memory.pool()
	config.Engine.Memory = pool
	session, releaseServer, err := f.peers.unlistening(command, config, &f.source, f.remote.caFile(), f.private)
	if err != nil {
		releasePool()
		return nil, nil, err
	}
	return session, func() { releaseServer(); releasePool() }, nil
}
