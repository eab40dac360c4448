package logs

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
)

// guessingMark begins the settings to which a server may add entries by itself.
const guessingMark = "# While this line is here, the server adds an entry for each new log that leaves it no question."

const mostSamples = 3

// Editor is a logs.yaml while it gains or mends the entries of some tables. Its comments and other entries stay.
type Editor struct {
	// OnlyIfSure adds no entry that leaves a question.
	OnlyIfSure bool
	// Readings has one for each table.
	Readings []Reading

	document  yaml.Node
	settings  *Settings
	nodes     []*yaml.Node // of the settings' entries
	mends     []Table
	draft     *Draft // of the new entries
	isChanged bool
}

// Mends are a person's answers. Zone and Vessels are for all the logs.
type Mends struct {
	Zone    string   `json:"zone,omitempty"`
	Vessels []string `json:"vessels"`
	Tables  []Table  `json:"tables,omitempty"`
}

// Reading tells a person how a table will be read.
type Reading struct {
	Table
	// Files are the patterns of its entry, if it had one.
	Files []string `json:"files,omitempty"`
	Cells []Cells  `json:"cells"`
	// Rows has the first ones in words.
	Rows      []string `json:"rows,omitempty"`
	Questions []string `json:"questions,omitempty"`
}

// Cells are the first different ones of a column.
type Cells struct {
	Heading string   `json:"heading"`
	Samples []string `json:"samples"`
}

// TakesGuesses reports whether a logs.yaml is missing, or was begun by an Editor and still says so.
func TakesGuesses(text []byte) bool {
	return text == nil || bytes.HasPrefix(text, []byte(guessingMark))
}

// NewEditor takes the text of a logs.yaml or, with nil, begins one for a firm.
func NewEditor(text []byte, firm string, mends Mends) (*Editor, error) {
	e := &Editor{mends: mends.Tables}
	if text == nil {
		top, _ := yaml.Marshal(map[string]string{"firm": firm})
		text = append([]byte(guessingMark+"\n\n"), top...)
	}
	var err error
	if e.settings, err = parseSettings(text); err != nil {
		return nil, fmt.Errorf("%s: %s", FileName, err.Error())
	} else if err := yaml.Unmarshal(text, &e.document); err != nil {
		return nil, err
	}
	if list := valueOf(e.root(), "logs"); list != nil {
		e.nodes = slices.Clone(itemsOf(list))
	}
	if mends.Zone != "" && mends.Zone != e.settings.top.zone.String() {
		err = e.setAtTop("zone", mends.Zone)
	}
	if mends.Vessels != nil && !slices.Equal(mends.Vessels, e.settings.top.vessels) {
		e.settings.top.vessels = nil
		err = cmp.Or(err, e.setAtTop("vessels", mends.Vessels...))
	}
	e.draft, _ = NewDraft(nil, io.Discard)
	return e, err
}

func (e *Editor) root() *yaml.Node {
	if top := e.document.Content[0]; top.Kind != yaml.MappingNode {
		*top = yaml.Node{Kind: yaml.MappingNode}
	}
	return e.document.Content[0]
}

func (e *Editor) setAtTop(key string, values ...string) error {
	setPair(e.root(), key, nodeOf(values...))
	e.isChanged = true
	return e.settings.top.set(key, nodeOf(values...), "")
}

// IsFirst reports whether there were no entries, which a new zone would change too.
func (e *Editor) IsFirst() bool { return len(e.nodes) == 0 }

// Top returns what holds for all the logs, and the codes in these tables that may be vessels too.
func (e *Editor) Top() (zone string, vessels, mayMix []string) {
	if valueOf(e.root(), "zone") != nil {
		zone = e.settings.top.zone.String()
	}
	return zone, append([]string{}, e.settings.top.vessels...), e.draft.mayMix(e.settings.top.vessels)
}

// entryFor returns the index of the entry that a table is read by, or -1. A log comes before master data.
func (e *Editor) entryFor(file string, raw table.Raw) (at int, rows *table.Rows) {
	matches, _ := new(Load).File(e.settings, file, nil).match(raw)
	if len(matches) == 0 {
		return -1, nil
	}
	best := matches[max(0, slices.IndexFunc(matches, func(m match) bool { return m.kind != parties && m.kind != products }))]
	return slices.Index(e.settings.logs, best.entry), best.rows
}

// Add reads a table by its entry, by a mend, or by a guess.
func (e *Editor) Add(file string, raw table.Raw) error {
	if _, isTab, _ := fdaMatch(raw, nil); isTab || isFDANotes(raw) {
		return nil
	}
	at, rows := e.entryFor(file, raw)
	reading, own := Reading{Table: Table{Sheet: raw.Sheet(), Columns: map[string][]string{}}}, e.settings.top
	if at >= 0 {
		reading.Table, reading.Files, own = tableOf(e.nodes[at]), e.settings.logs[at].files, e.settings.logs[at].style
		if own.vessels = slices.Concat(own.vessels, e.settings.top.vessels); len(e.settings.logs[at].headings()) == 0 {
			rows = nil
		}
	}
	g, err := newGuess(filepath.Base(file)+" "+raw.Sheet(), raw, rows, own)
	if err != nil || len(g.profiles) == 0 {
		return err
	}
	mend := slices.IndexFunc(e.mends, func(t Table) bool { return t.Sheet == raw.Sheet() })
	switch {
	case mend >= 0:
		if reading.Table = e.mends[mend]; reading.Kind != "" && reading.Kind != unsettled && !slices.Contains(kinds, kind(reading.Kind)) {
			return fmt.Errorf("the kind %.40q is none of %s", reading.Kind, listOf(kinds, word))
		}
		g.adopt(reading.Table)
	case at >= 0:
		g.adopt(reading.Table)
	case !g.run():
		g.kind = ""
	case g.kind == "":
		g.kind = unsettled
	}
	if rolesOf[g.kind] != nil {
		reading.Rows = e.draft.tryOut(g)
	}
	if rolesOf[g.kind] != nil || g.kind == unsettled && mend < 0 {
		reading.Table = tableOf(g.node(e.settings.top))
	}
	reading.Sheet, reading.Guess, reading.Questions = raw.Sheet(), false, g.questions
	for column, p := range g.profiles {
		reading.Cells = append(reading.Cells, Cells{g.nameOf(column), append([]string{}, p.values[:min(len(p.values), mostSamples)]...)})
	}
	e.Readings = append(e.Readings, reading)
	switch {
	case at >= 0 && mend >= 0 && reading.Kind == "":
		return errors.New("a table that has an entry keeps a kind: choose ignore, or take the entry out of " + FileName)
	case at >= 0 && mend >= 0:
		reading.writeTo(resolved(e.nodes[at]))
		e.isChanged = true
	case at < 0 && reading.Kind != "" && (!e.OnlyIfSure || len(g.questions) == g.assumptions):
		e.addEntry(filepath.Base(file), reading, g)
	}
	return nil
}

func (e *Editor) addEntry(file string, reading Reading, g *guess) {
	entry := &yaml.Node{Kind: yaml.MappingNode}
	setPair(entry, "sheet", nodeOf(reading.Sheet))
	reading.writeTo(entry)
	for r, c := range g.columns {
		if slices.Contains(c.headings, unsettled) && valueOf(entry, "columns") != nil {
			setPair(valueOf(entry, "columns"), r.String(), nodeOf(unsettled))
		}
	}
	// A file that another entry claims gets one for its name alone.
	e.draft.tables = append(e.draft.tables, drafted{file: file, entry: entry, questions: reading.Questions, isAlone: e.settings.Names(file)})
}

// TakeVessels takes the codes that may be vessels for such, which loses no link.
func (e *Editor) TakeVessels() (taken []string) {
	if _, vessels, mayMix := e.Top(); len(mayMix) > 0 && len(e.draft.tables) > 0 {
		e.settings.top.vessels = nil
		_ = e.setAtTop("vessels", append(vessels, mayMix...)...) // they are cells, and so not empty
		return mayMix
	}
	return nil
}

// Text returns the new settings, or nil if they are as they were. An error says what is still to be answered.
func (e *Editor) Text() ([]byte, error) {
	if e.OnlyIfSure && e.IsFirst() && !slices.ContainsFunc(e.draft.tables, func(t drafted) bool { return kind(tableOf(t.entry).Kind).isOfEvents() }) {
		return nil, nil // lists of products mean something only beside logs
	}
	if len(e.draft.tables) == 0 && (!e.isChanged || e.IsFirst()) {
		return nil, nil
	}
	if slices.ContainsFunc(e.draft.tables, func(t drafted) bool { return tableOf(t.entry).Kind == unsettled }) {
		return nil, errors.New("say what kind of table this is")
	}
	list := e.draft.entries()
	if slices.ContainsFunc(e.draft.tables, func(t drafted) bool { return t.isAlone }) { // the first that fits is taken
		list.Content = append(list.Content, e.nodes...)
	} else {
		list.Content = append(slices.Clone(e.nodes), list.Content...)
	}
	setPair(e.root(), "logs", list)
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := errors.Join(encoder.Encode(&e.document), encoder.Close()); err != nil {
		return nil, err
	}
	if _, err := parseSettings(text.Bytes()); err != nil {
		if onLine, is := errors.AsType[*format.LineError](err); is { // of a text that no one sees
			return nil, errors.New(onLine.Message)
		}
		return nil, err
	}
	return text.Bytes(), nil
}
