package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"pets/internal/base/plaintext"
	"pets/internal/query"
	"pets/internal/query/report"
)

type reportFlags struct {
	entryFlags
	request report.Request
	format  string
}

func traceCommand() *cobra.Command {
	f := reportFlags{request: report.Request{Kind: report.Trace}}
	command := f.command(&cobra.Command{
		Use:   "trace THING",
		Short: "Report what a thing is made of",
		Long: `Report what a thing is made of, and how much of each part it takes.
THING is a name in any spelling, a bar code's text, or a label.`,
		Example: `  pets trace --server http://127.0.0.1:8080 '(01)04012345111118(10)L7'
  pets trace --data parts.csv Table --show origin --sum mass
  pets trace --data parts.csv Table --format xlsx > table.xlsx`,
	})
	command.Flags().StringVar(&f.request.Sum, "sum", "", "add up total × this `PROPERTY` over the things")
	command.Flags().BoolVar(&f.request.SumIncludesInputs, "sum-includes-inputs", false, "a thing's value stands for all below it")
	f.register(command.Flags())
	return command
}

func recallCommand() *cobra.Command {
	f := reportFlags{request: report.Request{Kind: report.Recall}}
	command := f.command(&cobra.Command{
		Use:   "recall THING...",
		Short: "Report what holds a thing, and who received that",
		Long: `Report all that some things went into or were packed in, and who received it.
A THING is a name in any spelling, a bar code's text, or a label.`,
		Example: `  pets recall --server http://127.0.0.1:8080 '(01)04012345111118(10)L7'
  pets recall --data events.xml L7 L8 --format xlsx > recall.xlsx
  pets recall --data events.xml 'Berry jam' --from 2026-11-20 --to 2026-11-25 --by shipment
  pets recall --data sboms/ pkg:npm/lodash --versions '<4.17.21' --top`,
	})
	command.Flags().StringVar(&f.request.Versions, "versions", "", "of a package, only those in this `RANGE`, such as '>=2.0, <2.15'")
	command.Flags().BoolVar(&f.request.Top, "top", false, "list only the things that nothing holds")
	f.register(command.Flags())
	return command
}

func (f *reportFlags) command(command *cobra.Command) *cobra.Command {
	command.RunE = f.report
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.format, "format", string(report.Tree), "tree, csv, xlsx, json, or fsma204 for FDA's sortable spreadsheet")
	flags.StringVar((*string)(&f.request.By), "by", "", "give the tree or csv a line for each `KIND`: thing, shipment or, in a recall, balance")
	flags.StringVar(&f.request.From, "from", "", "start from a product's lots, or what a vessel or container held, from this `DAY` on")
	flags.StringVar(&f.request.To, "to", "", "the same, up to and with this `DAY`")
	flags.BoolVar(&f.request.AnyTime, "any-time", false, "follow every trip of a container and every load of a vessel")
	flags.BoolVar(&f.request.Feeds, "feeds", false, "in csv, xlsx and json, name the feeds that tell of each thing")
	flags.StringArrayVar(&f.request.Show, "show", nil, "add a column for each of these `PATHS`, parted by commas (repeatable)")
	flags.StringVar(&f.request.Along, "along", "", "the `PATH` of one step down (default the server's, or "+report.DefaultAlong+")")
	return command
}

func (f *reportFlags) report(command *cobra.Command, things []string) error {
	f.request.Things, f.request.Prefixes = things, f.prefix.prefixes()
	format, formatErr := report.ParseFormat(f.format)
	options, err := f.options(command.Flags())
	if err := cmp.Or(f.request.Check(), formatErr, err); err != nil {
		return wrongCall{err}
	}
	onTerminal := isTerminal(command.OutOrStdout())
	if f.request.ForFDA = format == report.FSMA204; format.IsWorkbook() && onTerminal {
		return wrongCallf("a spreadsheet cannot be shown in a terminal: add > %s.xlsx", f.request.Kind)
	}
	ask := f.askHere
	if f.remote.server != "" {
		ask = f.askServer
	}
	complete, notes, err := ask(command, options, format)
	if format != report.Tree { // the tree ends with them
		for _, note := range notes {
			fmt.Fprintln(command.ErrOrStderr(), note)
		}
	}
	if unclear, ok := errors.AsType[*report.ThingError](err); ok {
		return listCandidates(unclear)
	}
	if err == nil && !complete {
		return errIncomplete
	}
	return err
}

func listCandidates(unclear *report.ThingError) error {
	text := plaintext.Printable(unclear.Message)
	for _, candidate := range unclear.Candidates {
		text += "\n  " + plaintext.Printable(string(candidate.Node)+"  "+candidate.Label)
	}
	return errors.New(text)
}

func (f *reportFlags) askServer(command *cobra.Command, options query.Options, format report.Format) (complete bool, notes []string, err error) {
	server, err := f.client(command.Flags())
	if err != nil {
		return false, nil, err
	}
	return server.Report(command.Context(), f.request, options, format, command.OutOrStdout())
}

func (f *reportFlags) askHere(command *cobra.Command, options query.Options, format report.Format) (complete bool, notes []string, err error) {
	session, release, err := f.open(command)
	if err != nil {
		return false, nil, err
	}
	defer release()
	options.ID = session.ID
	made, err := session.Report(command.Context(), f.request, options)
	if err != nil {
		return false, nil, err
	}
	return made.Complete(), made.Outcome().Notes(), made.Write(command.OutOrStdout(), format)
}
