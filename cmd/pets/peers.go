package main

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/wire"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// peerFlags say how to reach other servers.
type peerFlags struct {
	peers, tokens pairs
	partners      partnerFlag
	confined      bool
	patience      time.Duration
	maxNames      int
}

// partnerFlag is --partner, whose URL may be left out.
type partnerFlag struct{ pairs }

func (p *partnerFlag) Set(text string) error {
	name, address, _ := strings.Cut(text, "=")
	if name == "" || strings.Contains(name, "://") {
		return errors.New("the form is NAME=URL, or NAME for a partner that dials")
	}
	if p.values == nil {
		p.values = map[string]string{}
	}
	p.values[name] = address
	return nil
}

func (f *peerFlags) register(flags *pflag.FlagSet) {
	f.partners.form, f.peers.form, f.tokens.form = "NAME=URL", "NAME=URL", "NAME=TOKEN"
	flags.Var(&f.partners, "partner", "a server to compare names with; only its NAME if it dials this one (repeatable)")
	flags.Var(&f.peers, "peer", "another server, by the name that hasIP records give it (repeatable)")
	flags.Var(&f.tokens, "peer-token", "the token to show that partner or peer; @FILE reads it from a file (repeatable)")
	flags.BoolVar(&f.confined, "peers-only", false, "ask no server that is not a --partner or a --peer")
	flags.DurationVar(&f.patience, "peer-timeout", wire.DefaultPatience, "how long a peer may give no sign of life")
	flags.IntVar(&f.maxNames, "max-partner-names", partners.DefaultMaxNames, "the names in one partner's list")
}

// reach returns the network, and the partners in it: those of the flags, and any that are listed elsewhere.
func (f *peerFlags) reach(caFile string, listed ...partners.Entry) (config partners.Config, err error) {
	network := wire.NetworkConfig{Peers: maps.Clone(f.peers.values), Confined: f.confined, Patience: f.patience, Linker: link.ToPeer}
	if network.TLS, err = trusting(caFile); err != nil {
		return config, err
	}
	if network.Tokens, err = f.readTokens(); err != nil {
		return config, err
	}
	if config.List, err = f.partnersWith(listed); err != nil {
		return config, err
	}
	for _, partner := range config.List {
		delete(network.Peers, partner.Name)
		delete(network.Tokens, partner.Name)
	}
	if config.Network, err = wire.NewNetwork(network); err != nil {
		return config, wrongCall{err}
	}
	config.MaxNames = f.maxNames
	return config, nil
}

// partnersWith adds the partners of the flags to some others. A flag outranks them.
func (f *peerFlags) partnersWith(listed []partners.Entry) ([]partners.Entry, error) {
	tokens, err := f.readTokens()
	if err != nil {
		return nil, err
	}
	list := slices.Clone(listed)
	for name, address := range f.partners.values {
		at := slices.IndexFunc(list, func(entry partners.Entry) bool { return entry.Name == name })
		switch {
		case at < 0:
			list = append(list, partners.Entry{Name: name, URL: address})
		case (address == "") == (list[at].URL == ""):
			list[at].URL = address
		default: // its token is for the other direction
			list[at] = partners.Entry{Name: name, URL: address}
		}
	}
	for i, entry := range list {
		list[i].Token = cmp.Or(tokens[entry.Name], entry.Token)
	}
	if err := partners.Check(list); err != nil {
		return nil, wrongCall{err}
	}
	return list, nil
}

func (f *peerFlags) readTokens() (tokens map[string]string, err error) {
	tokens = map[string]string{}
	for name, token := range f.tokens.values {
		if tokens[name], err = secret(token); err != nil {
			return nil, err
		}
	}
	return tokens, nil
}

// unlistening makes this process a server that takes no connection, and opens a session there, until release is called.
func (f *peerFlags) unlistening(command *cobra.Command, config node.Config, from *sourceFlags, caFile string, private bool) (session *node.Session, release func(), err error) {
	if config.Partners, err = f.reach(caFile); err != nil {
		return nil, nil, err
	}
	data, releaseData, err := from.open(command, config.Prefixes)
	if err != nil {
		return nil, nil, err
	}
	config.Data, config.Engine.Network = data, config.Partners.Network
	config.Passing = true
	server, user := node.New(config), access.Caller{Rights: access.Read | access.Write} // whoever has the files is staff
	if private {
		user.Rights |= access.Private
	}
	stop := func() {
		server.Close()
		releaseData()
		config.Partners.Network.Close()
	}
	if session, err = server.Open(command.Context(), user); err != nil {
		stop()
		return nil, nil, err
	}
	return session, func() { session.Close(); stop() }, nil
}
