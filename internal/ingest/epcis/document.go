package epcis

import (
	"errors"
	"fmt"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// maxWarnings is how many are told, and remembered so that each is told once.
const maxWarnings = 20

// document turns the records of one file into triples.
type document struct {
	options    format.Options
	sink       format.Emit
	failure    error // the first; nothing is emitted after it
	namespaces namespaces
	peak       format.Peak
	// unhashed has the extensions that event hashes leave out: comments, and those that the file names.
	unhashed map[name]bool

	events, elements int
	record           string      // what messages call the one in hand
	lastLot          [2]rdf.Term // the tie that was told last
	warned           map[string]bool
	// An event's triples are pending until it is known to be sound, and what it is named.
	inEvent bool
	pending []rdf.Triple
}

func newDocument(options format.Options, emit format.Emit) *document {
	if options.EventIDs == nil {
		options.EventIDs = map[uint64]uint64{}
	}
	return &document{options: options, sink: emit, peak: format.Peak{Keep: options.Keep}, namespaces: newNamespaces(), unhashed: map[name]bool{{rdf.NamespaceRDFS, "comment"}: true}, warned: map[string]bool{}}
}

func (d *document) emit(s, p, o rdf.Term) {
	if d.inEvent {
		d.pending = append(d.pending, rdf.Triple{S: s, P: p, O: o})
	} else if d.failure == nil {
		d.failure = d.sink(rdf.Triple{S: s, P: p, O: o})
	}
}

func (d *document) fail(at *node, message string, args ...any) {
	if d.failure == nil {
		d.failure = format.ErrorOn(at.line, "%s: %s", d.record, fmt.Sprintf(message, args...))
	}
}

func (d *document) warn(at *node, message string, args ...any) {
	if len(d.warned) > maxWarnings || d.options.Warn == nil {
		return
	}
	message = fmt.Sprintf(message, args...)
	if d.warned[message] {
		return
	}
	if d.warned[message] = true; len(d.warned) > maxWarnings {
		message = "there are more warnings from here on, which are not shown"
	}
	d.options.Warn(format.ErrorOn(at.line, "%s", message))
}

func (d *document) finish() rdf.Prefixes {
	if d.events+d.elements == 0 && d.options.Warn != nil {
		d.options.Warn(errors.New("it holds no events and no master data"))
	}
	return d.namespaces.prefixes()
}
