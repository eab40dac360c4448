// Package logs reads a firm's receiving, production, shipping and stock logs as the events
// that EPCIS gives. docs/reference/logs.md has the rules.
//
// Settings (logs.yaml) make a table a source, whose rows become bookings. These wait on
// disk until all tables are read, since a reversal or the rest of an order may come anywhere.
// Then a teller makes events of each group of bookings, and last ties the lots to their codes.
package logs

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"pets/internal/ingest/epcis"
	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

// Load is the logs that are read together.
type Load struct {
	tables   *table.Load
	sources  []*source
	firms    []*firm
	listings []listing
	bookings pile
	mentions pile
	prefixes rdf.Prefixes
}

// NewLoad returns a load, which must be closed. It takes what it needs to know of stored data from the load of the other tables.
func NewLoad(tables *table.Load) *Load { return &Load{tables: tables} }

// Close frees what the load has put aside.
func (l *Load) Close() {
	l.bookings.close()
	l.mentions.close()
}

func (l *Load) stored(subject, predicate rdf.Term) []rdf.Triple {
	return l.tables.Stored(subject, predicate)
}

// File picks the logs among the tables of one file.
type File struct {
	load     *Load
	settings *Settings
	emit     format.Emit
	entries  []*entry
	isNamed  bool
	// misfits says of each entry that has fitted no table why.
	misfits map[*entry]error
	isRead  map[kind]bool
}

// File takes settings that may be nil. A file with no name is told by its headings alone.
func (l *Load) File(settings *Settings, name string, emit format.Emit) *File {
	f := &File{load: l, settings: settings, emit: emit, isNamed: name != "", misfits: map[*entry]error{}, isRead: map[kind]bool{}}
	if settings == nil {
		return f
	}
	for _, e := range settings.logs {
		switch {
		case name == "" && len(e.headings()) > 0:
			f.entries = append(f.entries, e)
		case e.isFor(name):
			f.entries = append(f.entries, e)
			if e.sheet != "" {
				f.misfits[e] = fmt.Errorf("it has no sheet %q, which %s names", e.sheet, settings.place(e))
			}
		}
	}
	return f
}

// IsTable reports whether a text of no known format is to be read as a table.
func (f *File) IsTable(start string) bool {
	raw := table.RawOf(start)
	return f.isNamed && f.entries != nil || looksLikeLog(raw) != nil || slices.ContainsFunc(f.entries, func(e *entry) bool {
		_, missing := e.findHeader(raw)
		return len(missing) == 0
	})
}

// match is an entry that fits a table.
type match struct {
	*entry
	rows *table.Rows
}

// Claim is a table.Claim.
func (f *File) Claim(raw table.Raw, options *format.Options) (prefixes rdf.Prefixes, err error) {
	matches, misfit := f.match(raw)
	if matches == nil {
		if raw.Sheet() == "" && misfit != nil {
			return nil, misfit
		}
		if refusal := looksLikeLog(raw); refusal != nil && options.Columns == nil {
			return nil, cmp.Or(misfit, refusal)
		}
		return nil, nil
	}
	if matches, err = f.choose(matches); err != nil {
		return nil, err
	}
	for _, m := range matches {
		switch f.isRead[m.kind] = true; {
		case m.kind == ignore:
			return rdf.Prefixes{}, nil
		case m.kind.isBill():
			options.Columns, options.Base = m.bill, cmp.Or(m.base, options.Base)
			return nil, nil
		}
		own, err := f.load.read(m, *options, f.emit)
		if err != nil {
			return nil, err
		}
		prefixes = prefixes.Over(own)
	}
	return prefixes, nil
}

func (f *File) match(raw table.Raw) (matches []match, misfit error) {
	fewest := 0
	for _, e := range f.entries {
		if e.sheet != "" && raw.Sheet() != "" && folded(e.sheet) != folded(raw.Sheet()) {
			continue
		}
		rows, missing := e.findHeader(raw)
		if len(missing) == 0 {
			matches, f.misfits[e] = append(matches, match{e, rows}), nil
			continue
		}
		if !f.isNamed {
			continue
		}
		why := rows.ErrorInHeader(fmt.Errorf("no column is headed %.60q, as %s expects of %s; the columns are %.40q",
			missing[0], f.settings.place(e), e.kind, rows.Headings()[:min(len(rows.Headings()), 40)]))
		if earlier, isJudged := f.misfits[e]; !isJudged || earlier != nil {
			f.misfits[e] = why
		}
		if misfit == nil || len(missing) < fewest {
			misfit, fewest = why, len(missing)
		}
	}
	if raw.Sheet() == "" {
		clear(f.misfits)
	}
	return matches, misfit
}

// choose reads a table as one log, and as any master data. Of several logs, that with the most columns is meant.
func (f *File) choose(matches []match) ([]match, error) {
	isMasterData := func(m match) bool { return m.kind == parties || m.kind == products }
	logs := slices.DeleteFunc(slices.Clone(matches), isMasterData)
	if len(logs) == 0 {
		return matches, nil
	}
	best := logs[0]
	if !f.isNamed {
		slices.SortStableFunc(logs, func(a, b match) int { return len(b.headings()) - len(a.headings()) })
		if best = logs[0]; len(logs) > 1 && len(logs[1].headings()) == len(best.headings()) {
			return nil, best.rows.ErrorInHeader(fmt.Errorf("these columns fit both %s and %s: give the file's name", f.settings.place(best.entry), f.settings.place(logs[1].entry)))
		}
		return []match{best}, nil
	}
	return append(slices.DeleteFunc(matches, func(m match) bool { return !isMasterData(m) }), best), nil
}

// Finish refuses a workbook that lacks a table which the settings expect in it.
func (f *File) Finish() error {
	for _, e := range f.entries {
		if err := f.misfits[e]; err != nil && e.kind != ignore && (e.sheet != "" || len(f.isRead) == 0) {
			return err
		}
	}
	return nil
}

func (l *Load) read(m match, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	s, err := newSource(m.entry, m.rows)
	if err != nil {
		return nil, err
	}
	prefixes, given := epcis.Prefixes(), table.Namespace(options)
	base := cmp.Or(m.base, given)
	if base == "" && m.firm == "" {
		s.warn(1, "", "its names are in no firm's namespace, so another firm's may be the same: give firm and base in %s, or pass --base", FileName)
	}
	base = cmp.Or(base, "urn:pets:firm:"+url.PathEscape(rdf.LocalNameOf(cmp.Or(m.firm, "-")))+"/")
	if given != "" || m.base == m.topBase {
		prefixes[""] = cmp.Or(given, base) // a supplier's sheet does not change what bare names mean
	}
	s.number, s.emit, s.firm, l.prefixes = len(l.sources), emit, l.firmAt(base), options.Prefixes
	if own := s.firm.self.key; own != "" && m.firm != "" && folded(own) != folded(m.firm) {
		return nil, m.rows.ErrorInHeader(fmt.Errorf("the logs of %.60q and of %.60q would share the namespace %s: give each firm its base in %s", own, m.firm, base, FileName))
	}
	l.sources = append(l.sources, s)
	s.firm.take(m.entry)
	for _, column := range s.free {
		s.predicates = append(s.predicates, rdf.NameIn(base, m.rows.Headings()[column]))
	}
	if !m.kind.isOfEvents() {
		return prefixes, s.eachListing(func(own listing) { l.listings = append(l.listings, own) })
	}
	return prefixes, s.eachBooking(func(b *booking) error {
		s.firm.note(b)
		return l.bookings.put(b.group(), b.line, b.record())
	})
}

func (l *Load) firmAt(base string) *firm {
	at := slices.IndexFunc(l.firms, func(f *firm) bool { return f.base == base })
	if at < 0 {
		at, l.firms = len(l.firms), append(l.firms, newFirm(base))
	}
	return l.firms[at]
}

// namespaceOf finds a party among the firms of the load, or as a prefix that is spelt as its name.
func (l *Load) namespaceOf(name string) string {
	for _, f := range l.firms {
		if slices.ContainsFunc(f.self.aliases, func(own string) bool { return strings.EqualFold(own, name) }) {
			return f.base
		}
	}
	builtin := epcis.Prefixes().Over(rdf.BuiltinPrefixes())
	for _, prefix := range slices.Sorted(maps.Keys(l.prefixes)) {
		if builtin[prefix] == "" && strings.EqualFold(prefix, rdf.LocalNameOf(name)) {
			return l.prefixes[prefix]
		}
	}
	return ""
}

// Finish emits all the triples.
func (l *Load) Finish() error {
	if l.sources == nil {
		return nil
	}
	for _, f := range l.firms {
		f.settle(l)
	}
	t := newTeller(l)
	for _, own := range l.listings {
		own.notePlace()
	}
	for _, own := range l.listings {
		t.tellListing(own)
	}
	for i := range l.bookings {
		t.tellBookings(&l.bookings[i])
	}
	for i := range l.mentions {
		t.tellLots(&l.mentions[i])
	}
	if err := l.tables.StoredFailure(); err != nil {
		l.sources[0].warn(1, "", "the data could not be asked which lots it has, so a lot here is not tied to one of another spelling there: %v", err)
	}
	return t.failure
}
