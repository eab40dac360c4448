package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pets/internal/base/plaintext"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/policy/privacy"
	"pets/internal/policy/roles"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
)

type grantFlags struct {
	accessFile string
	source     sourceFlags
	prefix     prefixFlag
	remote     remoteFlags
	request    report.Request
	format     string
}

func grantCommand() *cobra.Command {
	var f grantFlags
	command := &cobra.Command{
		Use:   "grant NAME",
		Short: "Show what a partner, or a caller of an access file, sees",
		Long: `With --home or --server, report all that a partner's role shows it: the trace of a
customer's deliveries, or the recall of a supplier's lots.

With --access, print the triples of this server's data that a caller would see, as sorted N-Triples,
and on standard error where it may begin and what it may follow. For a caller that is
granted only verdicts, they are the triples that its questions are put to.`,
		Example: `  pets grant bistro --home harbor
  pets grant bikes --access access.yaml --data events/`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error { return f.show(command, args[0]) },
	}
	flags := command.Flags()
	flags.SortFlags = false
	f.remote.register(flags)
	flags.StringVar(&f.format, "format", string(report.Tree), "of the report: tree, csv, xlsx or json")
	flags.StringVar((*string)(&f.request.Kind), "kind", "", "trace or recall, for a partner that is both a customer and a supplier")
	flags.StringVar(&f.request.From, "from", "", "only the deliveries from this `DAY` on")
	flags.StringVar(&f.request.To, "to", "", "only those up to and with this `DAY`")
	flags.StringVar(&f.accessFile, "access", "", "the YAML `FILE` of callers and their grants")
	f.source.register(flags)
	f.prefix.register(flags)
	return command
}

func (f *grantFlags) show(command *cobra.Command, name string) error {
	if f.accessFile == "" && f.remote.server != "" {
		return f.askServer(command, name)
	} else if f.accessFile == "" {
		return wrongCallf("name the server's folder with --home DIR, or an access file with --access FILE")
	}
	policy, err := access.Load(f.accessFile)
	if err != nil {
		return err
	}
	if err := checkCaller(policy, name); err != nil {
		return fmt.Errorf("%s: %w", f.accessFile, err)
	}
	return f.source.read(command, f.prefix.prefixes(), func(data source.Source, now source.Snapshot) error {
		return f.showIn(command, policy, policy.Named(name), data, now)
	})
}

func (f *grantFlags) askServer(command *cobra.Command, name string) error {
	format, err := report.ParseFormat(f.format)
	if err != nil {
		return wrongCall{err}
	}
	server, err := f.remote.client()
	if err != nil {
		return err
	}
	notes, err := server.Shown(command.Context(), name, f.request, format, command.OutOrStdout())
	for i := 0; format != report.Tree && i < len(notes); i++ { // the tree ends with them
		fmt.Fprintln(command.ErrOrStderr(), notes[i])
	}
	return err
}

func (f *grantFlags) showIn(command *cobra.Command, policy *access.Policy, caller access.Caller, data source.Source, now source.Snapshot) (err error) {
	ctx, name := command.Context(), caller.Name
	if err := grants.Check(ctx, policy, data, f.prefix.prefixes()); err != nil {
		return fmt.Errorf("%s: %w", f.accessFile, err)
	}
	for _, warning := range policy.Warnings {
		warn(command, f.accessFile+": "+warning)
	}
	var triples []rdf.Triple
	switch {
	case caller.May(access.Read):
		triples, err = seenBy(ctx, caller, now)
		fmt.Fprintf(command.ErrOrStderr(), "%s has the right read, and sees %s\n", name, plaintext.Count(len(triples), "triple"))
	case caller.Grant == nil || caller.Grant.HasExpired():
		fmt.Fprintf(command.ErrOrStderr(), "%s sees nothing: it has neither the right read nor a grant in force\n", name)
	case caller.IsUnderRole():
		grants.StopInference(data)
		triples, err = roles.Shown(ctx, now, policy, name)
		fmt.Fprintf(command.ErrOrStderr(), "%s has a role, and sees %s of this server's own\n", name, plaintext.Count(len(triples), "triple"))
	default:
		grants.StopInference(data)
		triples, err = f.viewOf(command, caller, now)
	}
	return cmp.Or(err, rdf.WriteSorted(command.OutOrStdout(), triples))
}

func checkCaller(policy *access.Policy, name string) error {
	names := map[string]bool{}
	for _, caller := range policy.Callers {
		names[caller.Name] = true
	}
	if !names[name] {
		return fmt.Errorf("there is no caller %q; it has %s", name, cmp.Or(strings.Join(slices.Sorted(maps.Keys(names)), ", "), "none"))
	}
	return nil
}

func seenBy(ctx context.Context, caller access.Caller, data source.Snapshot) ([]rdf.Triple, error) {
	return privacy.View(data, caller.May(access.Private), slog.Default()).Catalog().Match(ctx, rdf.Triple{}, 0)
}

func (f *grantFlags) viewOf(command *cobra.Command, caller access.Caller, data source.Snapshot) ([]rdf.Triple, error) {
	ofData, err := data.Prefixes(command.Context())
	if err != nil {
		return nil, err
	}
	prefixes := f.prefix.prefixes().OverData(ofData)
	starts := map[rdf.Term]bool{}
	made, err := grants.Make(command.Context(), data, caller.Grant, prefixes, func(start rdf.Term) { starts[start] = true })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.accessFile, err)
	}
	for _, warning := range made.Warnings() {
		warn(command, f.accessFile+": "+warning)
	}
	share := made.For(caller, data)
	maps.DeleteFunc(starts, func(start rdf.Term, _ bool) bool { return !share.Holds(start) })
	triples, err := seenBy(command.Context(), caller, share.Edges)
	describeShare(command.ErrOrStderr(), caller.Name, share, slices.Sorted(maps.Keys(starts)), len(triples), prefixes.Shortener())
	return triples, err
}

func describeShare(w io.Writer, name string, share *grants.Share, starts []rdf.Term, triples int, names rdf.Shortener) {
	const mostStarts = 20
	verb := "sees"
	if share.VerdictsOnly {
		verb = "is given only verdicts on"
	}
	fmt.Fprintf(w, "%s %s %s, and may begin at %s\n", name, verb, plaintext.Count(triples, "triple"), plaintext.Count(len(starts), "node"))
	for i, start := range starts {
		if i == mostStarts {
			fmt.Fprintf(w, "  and %d more\n", len(starts)-i)
			break
		}
		fmt.Fprintf(w, "  %s\n", rdf.EscapeControls([]byte(names.Shorten(start))))
	}
}
