package main

import (
	"time"

	"github.com/spf13/pflag"

	"pets/internal/wire"
)

// peerFlags say how to reach other servers.
type peerFlags struct {
	peers, tokens pairs
	confined      bool
	patience      time.Duration
}

func (f *peerFlags) register(flags *pflag.FlagSet) {
	f.peers.form, f.tokens.form = "NAME=URL", "NAME=TOKEN"
	flags.Var(&f.peers, "peer", "another server, by the name that hasIP records give it (repeatable)")
	flags.Var(&f.tokens, "peer-token", "the token to show that peer; @FILE reads it from a file (repeatable)")
	flags.BoolVar(&f.confined, "peers-only", false, "ask no server that is not a --peer")
	flags.DurationVar(&f.patience, "peer-timeout", wire.DefaultPatience, "how long a peer may give no sign of life")
}

func (f *peerFlags) network(caFile string) (*wire.Network, error) {
	config := wire.NetworkConfig{Peers: f.peers.values, Tokens: map[string]string{}, Confined: f.confined, Patience: f.patience}
	var err error
	if config.TLS, err = trusting(caFile); err != nil {
		return nil, err
	}
	for name, token := range f.tokens.values {
		if config.Tokens[name], err = secret(token); err != nil {
			return nil, err
		}
	}
	network, err := wire.NewNetwork(config)
	if err != nil {
		return nil, wrongCall{err}
	}
	return network, nil
}
