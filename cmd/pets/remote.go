package main

import (
	"cmp"
	"os"

	"github.com/spf13/pflag"

	"pets/internal/api/client"
)

// remoteFlags name a running server to do the work.
type remoteFlags struct {
	server, token, ca string
}

func (f *remoteFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.server, "server", "", "the `URL` of a running server")
	flags.StringVar(&f.token, "token", "", "the bearer `TOKEN` to show it; @FILE reads it from a file (or PETS_TOKEN)")
	f.registerCA(flags)
}

func (f *remoteFlags) registerCA(flags *pflag.FlagSet) {
	flags.StringVar(&f.ca, "tls-ca", "", "a PEM `FILE` of a private CA to trust (or PETS_TLS_CA)")
}

func (f *remoteFlags) caFile() string { return cmp.Or(f.ca, os.Getenv(variableOf("tls-ca"))) }

func (f *remoteFlags) client() (*client.Client, error) {
	token, err := secret(cmp.Or(f.token, os.Getenv(variableOf("token"))))
	if err != nil {
		return nil, err
	}
	tlsConfig, err := trusting(f.caFile())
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
			return nil, wrongCallf("--%s does not go with --server", name)
		}
	}
	return f.client()
}
