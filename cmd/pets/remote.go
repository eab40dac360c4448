package main

import (
	"cmp"
	"crypto/tls"
	"os"

	"github.com/spf13/pflag"

	"pets/internal/api/client"
	"pets/internal/wire"
)

// remoteFlags name a running server to do the work.
type remoteFlags struct {
	server, token, ca string
	home              string
	pin               wire.Pin // of the home's server
}

func (f *remoteFlags) register(flags *pflag.FlagSet) {
	f.registerHome(flags)
	flags.StringVar(&f.server, "server", "", "the `URL` of a running server")
	flags.StringVar(&f.token, "token", "", "the bearer `TOKEN` to show it; @FILE reads it from a file (or PETS_TOKEN)")
	f.registerCA(flags)
}

func (f *remoteFlags) registerCA(flags *pflag.FlagSet) {
	flags.StringVar(&f.ca, "tls-ca", "", "a PEM `FILE` of a private CA to trust (or PETS_TLS_CA)")
}

func (f *remoteFlags) caFile() string { return cmp.Or(f.ca, os.Getenv(variableOf("tls-ca"))) }

func (f *remoteFlags) bearer() (string, error) {
	return secret(cmp.Or(f.token, os.Getenv(variableOf("token"))))
}

func (f *remoteFlags) trust() (*tls.Config, error) {
	if f.pin != "" {
		return f.pin.TLS(), nil
	}
	return trusting(f.caFile())
}

func (f *remoteFlags) client() (*client.Client, error) {
	if f.server == "" {
		return nil, wrongCallf("name the server with --home DIR or --server URL")
	}
	token, err := f.bearer()
	if err != nil {
		return nil, err
	}
	tlsConfig, err := f.trust()
	if err != nil {
		return nil, err
	}
	c, err := client.New(f.server, token, tlsConfig)
	if err != nil {
		return nil, wrongCallf("--server: %w", err)
	}
	return c, nil
}

// clientInPlaceOf refuses the flags of a source, and others that only local work uses.
func (f *remoteFlags) clientInPlaceOf(flags *pflag.FlagSet, localFlags ...string) (*client.Client, error) {
	for _, name := range append(localFlags, sourceKinds...) {
		if flags.Changed(name) {
			return nil, wrongCallf("--%s does not go with --server or --home", name)
		}
	}
	return f.client()
}
