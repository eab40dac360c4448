package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"pets/internal/rdf"
)

// pairs is a flag of the form NAME=VALUE that may be given many times.
type pairs struct {
	form   string // as help shows it
	values map[string]string
}

func (p *pairs) Set(text string) error {
	name, value, found := strings.Cut(text, "=")
	if !found || value == "" {
		return fmt.Errorf("the form is %s", p.form)
	}
	if p.values == nil {
		p.values = map[string]string{}
	}
	p.values[name] = value
	return nil
}

func (p *pairs) String() string { return strings.Join(slices.Sorted(maps.Keys(p.values)), ",") }
func (p *pairs) Type() string   { return p.form }

// prefixFlag is --prefix.
type prefixFlag struct{ pairs }

func (p *prefixFlag) register(flags *pflag.FlagSet) {
	p.form = "p=IRI"
	flags.Var(p, "prefix", "a prefix for names; =IRI gives bare names theirs (repeatable)")
}

func (p *prefixFlag) Set(text string) error {
	name, namespace, _ := strings.Cut(text, "=")
	if name = strings.TrimSuffix(name, ":"); !rdf.IsPrefix(name) {
		return fmt.Errorf("%q cannot be a prefix; the form is %s", name, p.form)
	}
	return p.pairs.Set(name + "=" + strings.Trim(namespace, "<>"))
}

func (p *prefixFlag) prefixes() rdf.Prefixes { return p.values }

// inPlainWords rewords what strconv says of a flag's value.
func inPlainWords(err error) error {
	switch unread, ok := errors.AsType[*strconv.NumError](err); {
	case !ok:
		return err
	case unread.Func == "ParseBool":
		return fmt.Errorf("%q is neither true nor false", unread.Num)
	default:
		return fmt.Errorf("%q is not a whole number, or is too large", unread.Num)
	}
}

func variableOf(flag string) string {
	return "PETS_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// applyEnvironment sets each flag that was not given from its variable. Commas
// or line breaks part the values of a repeatable flag, and so do spaces in pairs.
func applyEnvironment(flags *pflag.FlagSet, skip func(name string) bool) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		text := os.Getenv(variableOf(flag.Name))
		if text == "" || flag.Changed || skip(flag.Name) {
			return
		}
		separators := ""
		if _, isList := flag.Value.(pflag.SliceValue); isList {
			separators = ",\n"
		} else if strings.Contains(flag.Value.Type(), "=") {
			separators = ",\n "
		}
		for _, value := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
			if invalid := flag.Value.Set(strings.TrimSpace(value)); invalid != nil && err == nil {
				err = wrongCallf("%s: %w", variableOf(flag.Name), inPlainWords(invalid))
			}
		}
		flag.Changed = true
	})
	return err
}
