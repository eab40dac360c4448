package main

import (
	"cmp"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/client"
	"pets/internal/lang/query"
	"pets/internal/traverse"
)

// entryFlags say where a walk begins: on a running server, or in this process
// over some data. Queries and reports share them.
type entryFlags struct {
	ttl, name string
	private   bool
	timeout   time.Duration

	remote remoteFlags
	source sourceFlags
	peers  peerFlags
	prefix prefixFlag
}

func (f *entryFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.ttl, "ttl", strconv.Itoa(traverse.DefaultTTL), "at most `N` edges from the start")
	f.prefix.register(flags)
	f.remote.register(flags)
	f.source.register(flags)
	flags.StringVar(&f.name, "name", "local", "without --server: this server's `NAME` in the result")
	flags.BoolVar(&f.private, "private", false, "without --server: show private data too")
	flags.DurationVar(&f.timeout, "timeout", traverse.DefaultLimits().Timeout, "without --server: the most time for the query")
	f.peers.register(flags)
}

func (f *entryFlags) options(flags *pflag.FlagSet) (query.Options, error) {
	ttl, err := query.ParseTTL(f.ttl)
	return query.Options{ID: uuid.New(), TTL: ttl, Private: f.private}, cmp.Or(err, checkLimits(flags))
}

func (f *entryFlags) client(flags *pflag.FlagSet) (*client.Client, error) {
	return f.remote.clientInPlaceOf(flags, "name", "private", "timeout", "max-paths", "max-path-steps", "peer")
}

// open makes this process the entry server, until release is called.
func (f *entryFlags) open(command *cobra.Command) (service *query.Service, release func(), err error) {
	network, err := f.peers.network(f.remote.caFile())
	if err != nil {
		return nil, nil, err
	}
	source, releaseSource, err := f.source.open(command, f.prefix.prefixes())
	if err != nil {
		network.Close()
		return nil, nil, err
	}
	engine := traverse.NewEngine(traverse.Config{Name: f.name, Source: source, Network: network, Limits: traverse.Limits{Timeout: f.timeout}})
	return &query.Service{Engine: engine, Prefixes: f.prefix.prefixes()}, func() {
		releaseSource()
		network.Close()
	}, nil
}
