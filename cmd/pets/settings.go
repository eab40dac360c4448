package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"
)

// setting is one key of a pets.yaml, with its values as a flag would be given them.
type setting struct {
	name   string
	values []string
	line   int
}

func (h home) readSettings() ([]setting, error) {
	text, err := os.ReadFile(h.path(settingsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, wrongCallf("%s is no home, since it has no %s: make one with pets init", h, settingsFile)
	} else if err != nil {
		return nil, err
	}
	settings, err := parseSettings(text)
	if err != nil {
		return nil, wrongCallf("%s: %s", h.path(settingsFile), strings.TrimPrefix(err.Error(), "yaml: "))
	}
	return settings, nil
}

func parseSettings(text []byte) (settings []setting, err error) {
	var document yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, err
	} else if !errors.Is(decoder.Decode(new(yaml.Node)), io.EOF) {
		return nil, errors.New("it holds a second document after a line ---")
	}
	top := document.Content[0]
	if top.Kind != yaml.MappingNode {
		return nil, fmt.Errorf("line %d: each line is the name of a flag and its value, such as listen: 127.0.0.1:8080", top.Line)
	}
	for pair := range slices.Chunk(top.Content, 2) {
		read := setting{name: pair[0].Value, line: pair[0].Line}
		if slices.ContainsFunc(settings, func(other setting) bool { return other.name == read.name }) {
			return nil, fmt.Errorf("line %d: %.40s is there twice; several values go in a list", read.line, read.name)
		}
		if read.values = valuesOf(pair[1]); read.values == nil {
			return nil, fmt.Errorf("line %d: %.40s needs a value, a list of values, or pairs of a name and a value", read.line, read.name)
		}
		settings = append(settings, read)
	}
	return settings, nil
}

// valuesOf keeps each text as it is written, and spells a mapping's pairs as NAME=VALUE.
func valuesOf(node *yaml.Node) []string {
	if node.Kind == yaml.ScalarNode && node.ShortTag() != "!!null" {
		return []string{node.Value}
	} else if node.Kind != yaml.SequenceNode && node.Kind != yaml.MappingNode {
		return nil
	}
	values := []string{}
	for i, item := range node.Content {
		switch {
		case item.Kind != yaml.ScalarNode:
			return nil
		case node.Kind == yaml.MappingNode && i%2 == 1:
			values[i/2] += "=" + item.Value
		default:
			values = append(values, item.Value)
		}
	}
	return values
}

// applySettings sets the flags that neither the command line nor the environment has.
func (h home) applySettings(flags *pflag.FlagSet) error {
	settings, err := h.readSettings()
	sourceGiven := len(givenSources(flags)) > 0
	for _, s := range settings {
		flag := flags.Lookup(s.name)
		switch {
		case flag == nil || s.name == "home" || s.name == "help":
			err = errors.New("pets serve has no such flag")
		case len(s.values) > 1 && !isRepeatable(flag):
			err = errors.New("it takes one value")
		case !flag.Changed && (!sourceGiven || !slices.Contains(sourceKinds, s.name)):
			err = h.set(flag, s.values)
		}
		if err != nil {
			return wrongCallf("%s: line %d: %.40s: %w", h.path(settingsFile), s.line, s.name, inPlainWords(err))
		}
	}
	return err
}

func isRepeatable(flag *pflag.Flag) bool {
	return strings.Contains(flag.Usage, "(repeatable)") || flag.Name == "map"
}

// lend gives a command the home's value of one flag, if it has that flag and no value.
func (h home) lend(flags *pflag.FlagSet, name string) error {
	settings, err := h.readSettings()
	for _, s := range settings {
		if flag := flags.Lookup(name); s.name == name && flag != nil && !flag.Changed {
			return h.set(flag, s.values)
		}
	}
	return err
}

func (h home) set(flag *pflag.Flag, values []string) error {
	for _, value := range values {
		if err := flag.Value.Set(withPath(flag, value, h.path)); err != nil {
			return err
		}
		flag.Changed = true
	}
	return nil
}

// withPath changes the path in a flag's value, if its help says that it has one.
func withPath(flag *pflag.Flag, value string, change func(string) string) string {
	form, help := pflag.UnquoteUsage(flag)
	start := -1
	switch {
	case form == "URL=FILE":
		start = strings.LastIndexByte(value, '=') + 1
	case strings.Contains(help, "@FILE") && strings.HasPrefix(value, "@"):
		start = 1
	case strings.Contains(help, "@FILE") && strings.Contains(form, "="):
		if name, token, _ := strings.Cut(value, "="); strings.HasPrefix(token, "@") {
			start = len(name + "=@")
		}
	case slices.Contains([]string{"FILE", "DIR", "FOLDER"}, strings.Split(form, "_")[0]) && !strings.Contains(value, "://"):
		start = 0
	}
	if start < 0 || start == len(value) {
		return value
	}
	return value[:start] + change(value[start:])
}
