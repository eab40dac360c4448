package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pets/internal/base/plaintext"
	"pets/internal/node"
	"pets/internal/node/check"
	"pets/internal/walk"
)

type checkFlags struct {
	name   string
	source sourceFlags
	remote remoteFlags
	peers  peerFlags
	prefix prefixFlag
}

func checkCommand() *cobra.Command {
	var f checkFlags
	command := &cobra.Command{
		Use:   "check",
		Short: "Find broken links to other servers",
		Long: `Find hand-overs of which a supplier or customer has no record, partners that are down or
share no name, false nodes without an address, peers that do not answer, and nodes that
their home does not know, and warn of private marks that hide nothing.
With --store it first reads the whole store for damage.

With --server, that server runs the check with its own peers and tokens.
The exit status is 1 if there is any fault.`,
		Example: `  pets check --server http://127.0.0.1:8080
  pets check --store ./store --peer a=https://a.example`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.check(command) },
	}
	flags := command.Flags()
	flags.SortFlags = false
	f.remote.register(flags)
	f.source.register(flags)
	f.prefix.register(flags)
	flags.StringVar(&f.name, "name", "local", "without --server: this server's `NAME`, which is not asked")
	f.peers.register(flags)
	return command
}

func (f *checkFlags) check(command *cobra.Command) error {
	run := f.checkHere
	if f.remote.server != "" {
		run = f.checkServer
	}
	report, err := run(command)
	if err != nil {
		return err
	}
	for _, fault := range report.Faults {
		fmt.Fprintln(command.OutOrStdout(), plaintext.Printable(fault))
	}
	for _, warning := range report.Warnings {
		warn(command, warning)
	}
	if report.Private > 0 {
		warn(command, "no peer was asked about "+plaintext.Count(report.Private, "private false node"))
	}
	scope := plaintext.Count(report.FalseNodes, "false node") + " and " + plaintext.Count(report.Peers, "peer")
	if report.PartnerCount > 0 {
		scope = plaintext.Count(report.PartnerCount, "partner") + ", " + scope
	}
	if len(report.Faults) > 0 {
		return fmt.Errorf("%s in %s", plaintext.Count(len(report.Faults), "fault"), scope)
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), "no faults in", scope)
	return err
}

func (f *checkFlags) checkServer(command *cobra.Command) (check.Report, error) {
	server, err := f.remote.clientInPlaceOf(command.Flags(), "name", "peer", "partner")
	if err != nil {
		return check.Report{}, err
	}
	return server.Check(command.Context())
}

func (f *checkFlags) checkHere(command *cobra.Command) (report check.Report, err error) {
	config := node.Config{Engine: walk.Config{Name: f.name}, Prefixes: f.prefix.prefixes()}
	f.source.verify = true
	session, release, err := f.peers.unlistening(command, config, &f.source, f.remote.caFile(), true)
	if err != nil {
		return report, err
	}
	defer release()
	if _, err := session.Walker.Prefixes(command.Context()); err != nil {
		return report, err
	}
	return session.Check(command.Context())
}
