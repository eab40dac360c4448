package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"pets/internal/ingest"
	"pets/internal/ingest/logs"
)

type mapFlags struct {
	firm, dates, zone, decimal string
	home                       string
	vessels                    []string
	files                      fileFlags
}

func mapCommand() *cobra.Command {
	var f mapFlags
	command := &cobra.Command{
		Use:   "map FILE...",
		Short: "Write a logs.yaml for receiving, production, shipping and stock logs",
		Long: `Write to standard output a logs.yaml that says how some tables are read, by their headings and cells.
Standard error says in words how the first rows are read, and asks what the tables do not tell.
Answer in the file, or with the flags. A "?" that is left in the file refuses the load.`,
		Example: `  pets map --firm "Harbor Foods" --vessel SILO1 exports/*.csv > exports/logs.yaml`,
		Args: func(_ *cobra.Command, args []string) error {
			if f.home = cmp.Or(f.home, os.Getenv(variableOf("home"))); len(args) == 0 && f.home == "" {
				return errors.New("name the tables, or their folder")
			}
			return nil
		},
		RunE: f.draft,
	}
	flags := command.Flags()
	flags.StringVar(&f.home, "home", "", "the `DIR` of a home, for its namespace and, with no FILE, its data (or PETS_HOME)")
	flags.StringVar(&f.firm, "firm", "", "the `NAME` of the firm whose logs these are")
	flags.StringVar(&f.files.base, "base", "", "the firm's namespace, an `IRI` that ends in /")
	flags.StringVar(&f.dates, "dates", "", "the `ORDER` of a date's parts: mdy or dmy")
	flags.StringVar(&f.zone, "zone", "", "the `ZONE` of dates and times, such as Europe/Berlin")
	flags.StringVar(&f.decimal, "decimal", "", "the decimal `MARK`: . or ,")
	flags.StringArrayVar(&f.vessels, "vessel", nil, "the `CODE` of a silo, tank or line in which lots mix (repeatable)")
	f.files.registerEncoding(flags)
	return command
}

func (f *mapFlags) draft(command *cobra.Command, paths []string) error {
	if f.home != "" {
		if err := home(f.home).lend(command.Flags(), "base"); err != nil {
			return err
		} else if len(paths) == 0 {
			paths = []string{home(f.home).path(dataFolder)}
		}
	}
	draft, err := logs.NewDraft(map[string][]string{
		"firm": {f.firm}, "base": {f.files.base}, "dates": {f.dates}, "zone": {f.zone}, "decimal": {f.decimal}, "vessels": f.vessels,
	}, command.ErrOrStderr())
	if err != nil {
		return wrongCallf("%v", err)
	}
	if err := ingest.EachTable(paths, f.files.options(command, nil), draft.Add); err != nil {
		return err
	}
	return draft.Write(command.OutOrStdout())
}
