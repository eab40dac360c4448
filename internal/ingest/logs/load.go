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
	partners []format.Partner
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

// join gives a source its firm, and returns the prefixes of its triples.
func (l *Load) join(s *source, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	prefixes, given := epcis.Prefixes(), table.Namespace(options)
	base := cmp.Or(s.base, given, "urn:pets:firm:"+url.PathEscape(rdf.LocalNameOf(cmp.Or(s.firmName, "-")))+"/")
	if given != "" || s.base == s.topBase {
		prefixes[""] = cmp.Or(options.Prefixes[""], given, base) // a supplier's sheet does not change what bare names mean
	}
	s.number, s.emit, s.firm, l.prefixes = len(l.sources), emit, l.firmAt(base), options.Prefixes
	l.partners = options.Partners
	if own := s.firm.self.key; own != "" && s.firmName != "" && folded(own) != folded(s.firmName) {
		return nil, fmt.Errorf("the logs of %.60q and of %.60q would share the namespace %s: give each firm its base in %s", own, s.firmName, base, FileName)
	}
	l.sources = append(l.sources, s)
	s.firm.take(s.entry)
	return prefixes, nil
}

func (l *Load) read(m match, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	s, err := newSource(m.entry, m.rows)
	if err != nil {
		return nil, err
	}
	prefixes, err := l.join(s, options, emit)
	if err != nil {
		return nil, m.rows.ErrorInHeader(err)
	}
	if m.base+m.firmName+table.Namespace(options) == "" && len(l.sources) == 1 {
		s.warn(1, "", "its names are in no firm's namespace, so another firm's may be the same: give firm and base in %s, or pass --base", FileName)
	}
	for _, column := range s.free {
		title, _, _ := strings.Cut(m.rows.Headings()[column], "\n\n") // what follows explains it
		s.predicates = append(s.predicates, cmp.Or(s.fda.predicateOf(column), rdf.NameIn(s.firm.base, title)))
	}
	if !m.kind.isOfEvents() {
		return prefixes, s.eachListing(func(own listing) { l.listings = append(l.listings, own) })
	}
	err = s.eachBooking(func(b *booking) error {
		s.firm.note(b)
		return l.bookings.put(b.group(), b.line, b.record())
	})
	if s.isFDA {
		l.listings = append(l.listings, s.fda.listings...)
	}
	return prefixes, err
}

func (l *Load) firmAt(base string) *firm {
	at := slices.IndexFunc(l.firms, func(f *firm) bool { return f.base == base })
	if at < 0 {
		at, l.firms = len(l.firms), append(l.firms, newFirm(base))
	}
	return l.firms[at]
}

func (l *Load) sourceOf(f *firm) *source {
	return l.sources[slices.IndexFunc(l.sources, func(s *source) bool { return s.firm == f })]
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
	words := wordsOf(l.partners)
	for _, f := range l.firms {
		f.settle(l, words)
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
