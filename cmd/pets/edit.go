package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"pets/internal/base/plaintext"
	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/store"
)

type editFlags struct {
	wildFlag
	target targetFlags
	all    bool
}

func addCommand() *cobra.Command {
	var f editFlags
	command := &cobra.Command{
		Use:   "add S P O",
		Short: "Add one triple to a store",
		Long:  "Add one triple, and say if it was there already. The store is made if there is none.\n" + placesHelp,
		Example: `  pets add --store ./store HexBolt madeOf SteelBatch7
  pets add --server http://127.0.0.1:8080 HexBolt rdfs:label '"Hex bolt"@en'
  pets add --store ./store --wild ANY HexBolt mark '*'`,
		Args: threePlaces,
		RunE: f.add,
	}
	f.target.register(command.Flags())
	f.register(command.Flags())
	return command
}

func (f *editFlags) add(command *cobra.Command, args []string) error {
	for _, place := range args {
		if place == f.wild {
			return wrongCallf("%s is the wildcard, and cannot be added; to store it, pick another with --wild", f.wild)
		}
		if strings.HasPrefix(place, "_:") {
			return wrongCallf("a blank node such as %s has a meaning only within a file; give it a name, or use pets load", place)
		}
	}
	return f.target.with(command, store.Create, func(data target, prefixes rdf.Prefixes) error {
		triple, err := f.parse(args, prefixes)
		if err != nil {
			return err
		}
		if err := triple.Check(); err != nil {
			return wrongCall{err}
		}
		if err := f.refuseValuesAsNames(args[:2], prefixes); err != nil {
			return err
		}
		if suspicion := rdf.SuspectPredicate(triple.P); suspicion != nil {
			warn(command, suspicion.Error())
		}
		loaded, err := data.Load(command.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			return f.target.prefix.prefixes(), emit(triple)
		}, ingest.Into{})
		if err != nil {
			return err
		}
		return reportLoaded(command, loaded, false)
	})
}

// refuseValuesAsNames keeps arguments in the wrong order from making a name of a quantity or a date.
func (f *editFlags) refuseValuesAsNames(places []string, prefixes rdf.Prefixes) error {
	for i, role := range []string{"subject", "predicate"} {
		asObject, err := f.parse([]string{f.wild, f.wild, places[i]}, prefixes)
		if err == nil && asObject.O.IsLiteral() && asObject.O.Datatype() != rdf.XSDString {
			return wrongCallf("a %s must be a name, and %s is a value; for the name, write :%[2]s", role, places[i])
		}
	}
	return nil
}

func removeCommand() *cobra.Command {
	var f editFlags
	command := &cobra.Command{
		Use:   "remove S P O",
		Short: "Remove the triples that fit a pattern from a store",
		Long:  "Remove the triples that fit a pattern, and say how many there were. '*' matches anything.\n" + placesHelp,
		Example: `  pets remove --store ./store HexBolt madeOf SteelBatch7
  pets remove --server http://127.0.0.1:8080 '*' price '*'
  pets remove --store ./store --all`,
		Args: threePlacesOrNone,
		RunE: f.remove,
	}
	f.target.register(command.Flags())
	f.register(command.Flags())
	command.Flags().BoolVar(&f.all, "all", false, "allow a pattern that removes every triple")
	return command
}

func (f *editFlags) remove(command *cobra.Command, args []string) error {
	return f.target.with(command, store.Write, func(data target, prefixes rdf.Prefixes) error {
		wanted, err := f.parse(f.orWild(args), prefixes)
		if err != nil {
			return err
		}
		if wanted == (rdf.Triple{}) && !f.all {
			return wrongCallf("that would remove every triple; if you mean it, add --all")
		}
		removed, err := data.Remove(command.Context(), wanted)
		if err != nil {
			return err
		}
		if removed.Warning != "" {
			warn(command, removed.Warning)
		}
		_, err = fmt.Fprintln(command.OutOrStdout(), "removed", plaintext.Count(removed.Removed, "triple"))
		return err
	})
}
