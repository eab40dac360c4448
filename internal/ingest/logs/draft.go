package logs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
)

// Draft is a logs.yaml in the making, from the headings and cells of some tables.
type Draft struct {
	top    style
	told   *yaml.Node // the keys at the top
	tables []drafted
	// notes takes the account of how each table is read, and the questions.
	notes io.Writer
	// places and inputs are the codes met in those roles: what is both may be a vessel.
	places, inputs map[string]bool
}

// drafted is what is kept of one table.
type drafted struct {
	file      string
	entry     *yaml.Node // without its files
	questions []string
	isAlone   bool // no pattern may stand for its name
}

// NewDraft takes keys for the top of the file, each with its values. It writes to notes how each table is read, and what it cannot tell.
func NewDraft(told map[string][]string, notes io.Writer) (*Draft, error) {
	d := &Draft{top: style{zone: time.UTC}, told: &yaml.Node{Kind: yaml.MappingNode}, notes: notes, places: map[string]bool{}, inputs: map[string]bool{}}
	for _, key := range slices.Sorted(maps.Keys(told)) {
		if len(told[key]) == 0 || told[key][0] == "" {
			continue
		}
		value := nodeOf(told[key]...)
		if err := d.top.set(key, value, ""); err != nil {
			return nil, err
		}
		addPair(d.told, key, value)
	}
	return d, nil
}

// Add drafts the entry for a table.
func (d *Draft) Add(file string, raw table.Raw) error {
	title := filepath.Base(file)
	if raw.Sheet() != "" {
		title += fmt.Sprintf(", sheet %q", raw.Sheet())
	}
	if _, isTab, _ := fdaMatch(raw, nil); isTab {
		d.say("%s: a tab of FDA's spreadsheet, which needs no entry", title)
		return nil
	}
	g, err := newGuess(title, raw, nil, d.top)
	if err != nil || len(g.profiles) == 0 {
		return err
	}
	if !g.run() {
		d.say("%s: no log that PETS knows, so it gets no entry", title)
		d.ask(fmt.Sprintf("If it is one, give it a kind and columns by hand. Its columns are %.40q.", g.rows.Headings()[:min(len(g.profiles), 40)]))
		return nil
	}
	d.say("%s: %s", title, cmp.Or(g.kind, "of an unknown kind"))
	for _, row := range d.tryOut(g) {
		d.say("  %s", row)
	}
	var kept []string
	for _, p := range g.profiles {
		if !p.isTaken && p.heading != "" {
			kept = append(kept, p.heading)
		}
	}
	if kept != nil {
		d.say("  kept as text: %s", strings.Join(kept, ", "))
	}
	for _, question := range g.questions {
		d.ask(question)
	}
	d.tables = append(d.tables, drafted{file: filepath.Base(file), entry: g.node(d.top), questions: g.questions})
	return nil
}

func (d *Draft) say(line string, args ...any) {
	fmt.Fprintln(d.notes, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf(line, args...)))
}

func (d *Draft) ask(question string) { d.say("  ? %s", question) }

// tryOut reads all the rows as a load would, and words the first ones and the first of each meaning.
func (d *Draft) tryOut(g *guess) (rows []string) {
	const firstRows = 2
	trial := *g.entry
	if !trial.kind.isOfEvents() || trial.kind == "" || slices.ContainsFunc(slices.Collect(maps.Values(g.columns)), func(c column) bool { return slices.Contains(c.headings, unsettled) }) {
		return nil
	}
	trial.types = nil
	for _, rule := range g.types {
		trial.types = append(trial.types, typeRule{folded(rule.pattern), rule.meaning})
	}
	for _, pattern := range g.open {
		trial.types = append(trial.types, typeRule{folded(pattern), meaning{action: ignored}})
	}
	s, err := newSource(&trial, g.rows)
	var samples []*booking
	if err == nil {
		if g.dates = s.calendar.order; s.mark != dotByDefault {
			g.decimal = s.mark
		}
		met := map[string]int{}
		err = s.eachBooking(func(b *booking) error {
			key := fmt.Sprint(b.meaning, strings.HasPrefix(b.cells[roleQuantity], "-"), strings.HasPrefix(b.cells[roleInputQuantity], "-"))
			if met[key]++; met[key] == 1 || len(samples) < firstRows {
				samples = append(samples, b)
			}
			d.noteCodes(b)
			return nil
		})
	}
	for _, b := range samples {
		b.settleSigns()
		rows = append(rows, b.inWords())
	}
	if err != nil {
		if _, onLine := errors.AsType[*format.LineError](err); onLine {
			err = fmt.Errorf("line %w", err)
		}
		g.ask("Can you settle this? It stops a load: %v", err)
	}
	return rows
}

var vesselWord = regexp.MustCompile(`(?i)^(silo|tank|vat|hopper|cuve)`)

func (d *Draft) noteCodes(b *booking) {
	const mostCodes = 100_000
	add := func(set map[string]bool, codes ...string) {
		for _, code := range codes {
			if code != "" && len(set) < mostCodes {
				set[code] = true
			}
		}
	}
	places := []string{b.cells[rolePlace], b.cells[roleFrom], b.cells[roleTo]}
	add(d.places, places...)
	add(d.inputs, b.cells[roleInputLot])
	for _, code := range append(places, b.cells[roleLot], b.cells[roleInputLot]) {
		if vesselWord.MatchString(code) || b.action == emptied || b.source.kind == transfers && code != b.cells[roleLot] {
			add(d.places, code)
			add(d.inputs, code)
		}
	}
}

// mayMix lists the codes that seem to be vessels, but for some that are known.
func (d *Draft) mayMix(known []string) []string {
	told := firm{vessels: known}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(d.places)), func(code string) bool { return !d.inputs[code] || told.vesselCode(code) != "" })
}

// Write writes the settings, with the questions as comments, and asks those that are of no one table.
func (d *Draft) Write(w io.Writer) error {
	if d.tables == nil {
		return errors.New("none of these tables is a log that PETS knows")
	}
	var questions []string
	if d.top.firmName == "" {
		questions = append(questions, "Whose logs are these? Add firm: NAME, and base: https://your.example/ unless you pass --base.")
	}
	if d.top.zone == time.UTC && !slices.ContainsFunc(d.told.Content, func(n *yaml.Node) bool { return n.Value == "zone" }) {
		questions = append(questions, "In which zone are the dates? Without one such as zone: Europe/Berlin, they are in UTC.")
	}
	if vessels := d.mayMix(d.top.vessels); len(vessels) > 0 {
		questions = append(questions, fmt.Sprintf("Do lots mix in these, as in a silo? Then add vessels: [%s]", strings.Join(vessels[:min(len(vessels), 30)], ", ")))
	}
	if questions != nil {
		d.say("all tables:")
	}
	for _, question := range questions {
		d.ask(question)
	}
	root := *d.told
	addPair(&root, "logs", d.entries())
	root.Content[len(root.Content)-2].HeadComment = commentOf(questions)
	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	return errors.Join(encoder.Encode(&root), encoder.Close())
}

var changingEnd = regexp.MustCompile(`[\d_ .()-]*(\.\w+)(\.gz)?$`)

// entries gives each a pattern that next month's export fits too, unless a table that is read otherwise does.
func (d *Draft) entries() *yaml.Node {
	list, isListed := &yaml.Node{Kind: yaml.SequenceNode}, map[string]bool{}
	spelt := func(t drafted) string { text, _ := yaml.Marshal(t.entry); return string(text) }
	for _, t := range d.tables {
		pattern := changingEnd.ReplaceAllString(t.file, "*$1")
		wide := entry{files: []string{pattern}}
		if t.isAlone || strings.ContainsAny(t.file, `[]*?\`) || pattern[0] == '*' ||
			slices.ContainsFunc(d.tables, func(other drafted) bool {
				return other.file != t.file && wide.isFor(other.file) && spelt(other) != spelt(t)
			}) {
			pattern = t.file
		}
		if key := pattern + "\n" + spelt(t); !isListed[key] {
			isListed[key] = true
			own := &yaml.Node{Kind: yaml.MappingNode, HeadComment: commentOf(t.questions)}
			addPair(own, "files", nodeOf(pattern))
			own.Content, list.Content = append(own.Content, t.entry.Content...), append(list.Content, own)
		}
	}
	return list
}

func commentOf(questions []string) string {
	var lines []string
	for _, question := range questions {
		lines = append(lines, "# "+strings.Join(strings.Fields(question), " "))
	}
	return strings.Join(lines, "\n")
}

// node spells an entry, but for its files and what the top says.
func (g *guess) node(top style) *yaml.Node {
	n := &yaml.Node{Kind: yaml.MappingNode}
	if g.sheet != "" {
		addPair(n, "sheet", nodeOf(g.sheet))
	}
	addPair(n, "kind", nodeOf(cmp.Or(string(g.kind), unsettled)))
	if g.dates != top.dates {
		addPair(n, "dates", nodeOf(string(g.dates)))
	}
	if g.decimal != top.decimal {
		addPair(n, "decimal", nodeOf(string(rune(g.decimal))))
	}
	columns := &yaml.Node{Kind: yaml.MappingNode}
	for _, r := range slices.Sorted(maps.Keys(g.columns)) {
		if constant := g.columns[r].constant; constant != "" {
			value := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
			addPair(value, "value", nodeOf(constant))
			addPair(columns, r.String(), value)
		} else {
			addPair(columns, r.String(), nodeOf(g.columns[r].headings...))
		}
	}
	if addPair(n, "columns", columns); g.kind == movements {
		types := &yaml.Node{Kind: yaml.MappingNode}
		for _, rule := range g.types {
			addPair(types, rule.pattern, nodeOf(rule.meaning.spelt()))
		}
		for _, pattern := range g.open {
			addPair(types, pattern, nodeOf(unsettled))
		}
		addPair(n, "types", types)
	}
	return n
}

func nodeOf(texts ...string) *yaml.Node {
	if len(texts) == 1 {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: texts[0]}
	}
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, text := range texts {
		list.Content = append(list.Content, nodeOf(text))
	}
	return list
}

func addPair(mapping *yaml.Node, key string, value *yaml.Node) {
	mapping.Content = append(slices.Clip(mapping.Content), nodeOf(key), value)
}
