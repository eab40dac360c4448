package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/base/plaintext"
	"pets/internal/query/pattern"
	"pets/internal/rdf"
)

const placesHelp = `
Each place is a name (bolt, ex:bolt, <https://example.org/bolt>) or a literal (4, true,
2026-03-01, '"some text"'). Put -- before the places if one starts with a minus.`

// wildFlag is --wild, with the three arguments that it applies to.
type wildFlag struct{ wild string }

func (f *wildFlag) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.wild, "wild", pattern.DefaultWild, "the `WORD` that matches anything; with another, * stands for itself")
}

func (f *wildFlag) parse(args []string, prefixes rdf.Prefixes) (rdf.Triple, error) {
	triple, err := pattern.ParsePlaces([3]string(args), f.wild, prefixes)
	switch {
	case err == nil:
		return triple, nil
	case prefixes[""] == "":
		return triple, wrongCallf("%w\nThis data has no namespace for bare names; --prefix =IRI gives one.", err)
	default:
		return triple, wrongCall{err}
	}
}

func threePlaces(_ *cobra.Command, args []string) error {
	if len(args) != 3 {
		return fmt.Errorf("give a subject, a predicate and an object, and put a * in quotes: '*'; found %s", plaintext.Count(len(args), "argument"))
	}
	return nil
}

// threePlacesOrNone takes no arguments as three wildcards.
func threePlacesOrNone(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return threePlaces(command, args)
}

func (f *wildFlag) orWild(args []string) []string {
	if len(args) == 0 {
		return []string{f.wild, f.wild, f.wild}
	}
	return args
}
