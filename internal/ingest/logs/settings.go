package logs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zones of their own

	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
	"pets/internal/rdf/turtle"
)

// FileName is that of the settings for a folder's tables.
const FileName = "logs.yaml"

// Settings are what a logs.yaml says.
type Settings struct {
	path string
	top  style
	logs []*entry
}

// style has the keys that stand at the top, or in one entry.
type style struct {
	firmName, base string
	dates          dateOrder
	zone           *time.Location
	decimal        byte
	// signed says whether what leaves the stock is negative. Without it, each table's sums tell.
	signed  *bool
	every   time.Duration
	vessels []string
	// hasUses is set if the file has a log that may give an order's inputs apart from its outputs.
	hasUses bool
	parties map[string]string // namespaces, by folded name
}

// entry says how some tables are read.
type entry struct {
	style
	line    int
	topBase string // that of the file's other entries, unless they have their own
	files   []string
	sheet   string
	kind    kind
	columns map[role]column
	bill    format.Columns // in their place, for a bill of materials
	types   []typeRule
	isFDA   bool
}

// column is where a role's text is: under some headings, or nowhere, since all rows have the same.
type column struct {
	headings []string
	constant string
}

type typeRule struct {
	pattern string
	meaning meaning
}

// ReadSettings reads a logs.yaml. A mistake has the file and line.
func ReadSettings(file string) (*Settings, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	settings, err := parseSettings(text)
	if _, onLine := errors.AsType[*format.LineError](err); onLine {
		return nil, fmt.Errorf("%s:%s", file, err.Error()) // its line is not one of the file being read
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	settings.path = file
	return settings, nil
}

func parseSettings(text []byte) (*Settings, error) {
	var document yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("it is empty; pets map writes one")
	} else if err != nil {
		return nil, err
	}
	if err := decoder.Decode(new(yaml.Node)); !errors.Is(err, io.EOF) {
		return nil, errors.New("it holds a second document after a line ---: put all the logs in one list")
	}
	s := &Settings{top: style{zone: time.UTC}}
	var logs []*yaml.Node
	err := eachPair(document.Content[0], func(key string, value *yaml.Node) error {
		if key == "logs" {
			logs = itemsOf(value)
			return nil
		}
		return s.top.set(key, value, "logs")
	})
	for _, node := range logs {
		if err != nil {
			break
		}
		e := &entry{style: s.top, line: node.Line, topBase: s.top.base, columns: map[role]column{}}
		s.logs, err = append(s.logs, e), e.parse(node)
	}
	for _, e := range s.logs {
		e.hasUses = slices.ContainsFunc(s.logs, (*entry).mayHaveUses)
	}
	return s, err
}

func (s *style) set(key string, value *yaml.Node, otherKeys string) (err error) {
	switch key {
	case "vessels":
		more, err := textsOf(value)
		s.vessels = slices.Concat(s.vessels, more)
		return err
	case "parties":
		all := map[string]string{}
		maps.Copy(all, s.parties)
		s.parties = all
		return eachPair(value, func(name string, value *yaml.Node) (err error) {
			all[folded(name)], err = namespaceIn(value)
			return err
		})
	case "base":
		s.base, err = namespaceIn(value)
		return err
	case "signed":
		return value.Decode(&s.signed)
	case "firm", "dates", "zone", "decimal", "every":
		text, err := textOf(value)
		if err != nil {
			return err
		}
		return s.setText(key, text)
	default:
		return fmt.Errorf("%.40q is no key: those here are firm, base, dates, zone, decimal, signed, vessels, parties, every, %s", key, otherKeys)
	}
}

func (s *style) setText(key, text string) (err error) {
	switch key {
	case "firm":
		s.firmName = text
	case "dates":
		if s.dates = dateOrder(strings.ToLower(text)); s.dates != monthFirst && s.dates != dayFirst {
			return fmt.Errorf("dates is mdy or dmy, not %.40q", text)
		}
	case "zone":
		s.zone, err = zoneNamed(text)
	case "decimal":
		if text != "." && text != "," {
			return fmt.Errorf(`decimal is "." or ",", not %.40q`, text)
		}
		s.decimal = text[0]
	case "every":
		if s.every, err = time.ParseDuration(text); err != nil || s.every <= 0 {
			return fmt.Errorf("every is a time such as 24h, not %.40q", text)
		}
	}
	return err
}

// IsNamespace reports whether names can be made by adding to a text.
func IsNamespace(text string) bool {
	return turtle.IsAbsolute(text) && strings.ContainsAny(text[len(text)-1:], "/#:")
}

// Base returns the namespace that the file gives its logs, if it gives one.
func (s *Settings) Base() string { return s.top.base }

func namespaceIn(value *yaml.Node) (string, error) {
	text, err := textOf(value)
	if err == nil && !IsNamespace(text) {
		err = fmt.Errorf("%.100q is no namespace: write a full IRI that ends in / or #, such as https://example.org/", text)
	}
	return text, err
}

func (e *entry) parse(node *yaml.Node) error {
	var columns *yaml.Node
	err := eachPair(node, func(key string, value *yaml.Node) (err error) {
		switch key {
		case "files":
			e.files, err = textsOf(value)
			for _, pattern := range e.files {
				if _, wrong := path.Match(pattern, ""); wrong != nil {
					return fmt.Errorf("%.60q is no pattern of file names", pattern)
				}
			}
		case "sheet":
			e.sheet, err = textOf(value)
		case "kind":
			if e.kind = kind(value.Value); !slices.Contains(kinds, e.kind) {
				return fmt.Errorf("the kind %.40q is none of %s", value.Value, listOf(kinds, word))
			}
		case "columns":
			columns = value
		case "types":
			err = eachPair(value, e.addType)
		default:
			err = e.set(key, value, "files, sheet, kind, columns, types")
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case e.files == nil || e.kind == "":
		return format.ErrorOn(e.line, "a log needs files and kind")
	case e.types != nil && e.kind != movements:
		return format.ErrorOn(e.line, "only the kind movements has types")
	case columns != nil:
		if err := eachPair(columns, e.addColumn); err != nil {
			return err
		}
	}
	for _, roles := range needsOf[e.kind] {
		if !slices.ContainsFunc(roles, e.has) {
			return format.ErrorOn(e.line, "the columns of %s need one of the roles %s", e.kind, listOf(roles, role.String))
		}
	}
	return nil
}

func (e *entry) mayHaveUses() bool {
	isUse := func(rule typeRule) bool { return rule.meaning.action == used || rule.meaning.action == converted }
	return e.kind == movements && (e.types == nil || slices.ContainsFunc(e.types, isUse))
}

func (e *entry) has(r role) bool {
	_, has := e.columns[r]
	return has
}

func (e *entry) addColumn(name string, value *yaml.Node) (err error) {
	var c column
	if value.Kind == yaml.MappingNode {
		err = eachPair(value, func(key string, value *yaml.Node) (err error) {
			if c.constant, err = textOf(value); key != "value" {
				err = fmt.Errorf("a constant is written {value: kg}, with no key %.40q", key)
			}
			return err
		})
	} else {
		c.headings, err = textsOf(value)
	}
	switch r := role(slices.Index(roleNames[:], name)); {
	case err != nil:
		return err
	case c.constant == "" && c.headings == nil, slices.Contains(c.headings, unsettled):
		return fmt.Errorf("say which column is the %.40s, or take the role out", name)
	case e.kind.isBill() && c.constant != "":
		return e.bill.Set(name + "=" + format.Constant + c.constant)
	case e.kind.isBill():
		return e.bill.Set(name + "=" + strings.Join(c.headings, " "))
	case !slices.Contains(rolesOf[e.kind], r):
		return fmt.Errorf("%s have no role %.40q, but %s; a heading that has a comma needs quotes", e.kind, name, listOf(slices.Sorted(slices.Values(rolesOf[e.kind])), role.String))
	default:
		e.columns[r] = c
		return nil
	}
}

func (e *entry) addType(pattern string, value *yaml.Node) error {
	m, isKnown := meaningOf(value.Value)
	if !isKnown {
		return fmt.Errorf("say what the type %.40q means: %s, or a reversal such as used-reversal", pattern, listOf(actions, word))
	}
	e.types = append(e.types, typeRule{folded(pattern), m})
	return nil
}
