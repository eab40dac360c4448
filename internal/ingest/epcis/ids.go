package epcis

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"pets/internal/rdf"
)

// essence has a hash of each standard field of an event, in order. When it was recorded, and in which zone, is no part of that.
type essence []uint64

func essenceOf(event rdf.Term, triples []rdf.Triple) (e essence) {
	for _, t := range triples {
		field, isStandard := strings.CutPrefix(string(t.P), "<"+namespaceEPCIS)
		if t.S != event || !isStandard && t.P != rdf.Type || field == "recordTime>" || field == "eventTimeZoneOffset>" || field == "errorDeclaration>" {
			continue
		}
		value := string(t.O)
		if t.P == rdf.EventTime {
			moment, _, _ := parseTime(t.O.Value(), time.UTC)
			value = moment.UTC().Format(time.RFC3339Nano)
		}
		e = append(e, 31*xxhash.Sum64String(field)^xxhash.Sum64String(value))
	}
	slices.Sort(e)
	return slices.Compact(e)
}

func (e essence) digest() (sum uint64) {
	for _, field := range e {
		sum += field
	}
	return sum
}

// isWithin is also true of both events that an earlier release has stored as one.
func (e essence) isWithin(other essence) bool {
	return !slices.ContainsFunc(e, func(field uint64) bool {
		_, has := slices.BinarySearch(other, field)
		return !has
	})
}

// nameBeside is that of an event whose ID another has. It is the same each time that the event is read.
func (e essence) nameBeside(id rdf.Term) rdf.Term {
	return rdf.IRI(fmt.Sprintf("%s%016x:%s", rdf.NamespaceSameID, e.digest(), id.Value()))
}

func keyOfID(id rdf.Term) uint64 { return xxhash.Sum64String(string(id)) }

func (d *document) stored(event rdf.Term) []rdf.Triple {
	if d.options.Named == nil {
		return nil
	}
	triples, err := d.options.Named(rdf.Triple{S: event}, 0)
	if err != nil && d.options.Warn != nil && !d.warned[""] {
		d.warned[""] = true
		d.options.Warn(fmt.Errorf("the data could not be asked which events it has, so two with one ID may become one: %w", err))
	}
	return triples
}

// keepApart renames the event in hand if a different one has its ID, in this load or in the data.
func (d *document) keepApart(id rdf.Term, at *node) {
	own := essenceOf(id, d.pending)
	first, isInLoad := d.options.EventIDs[keyOfID(id)]
	if isInLoad && first == own.digest() {
		return
	}
	if stored := essenceOf(id, d.stored(id)); len(stored) == 0 && !isInLoad || len(stored) > 0 && own.isWithin(stored) {
		d.options.EventIDs[keyOfID(id)] = own.digest()
		return
	}
	name := own.nameBeside(id)
	d.options.EventIDs[keyOfID(name)] = own.digest()
	if isInLoad || d.maySpeakOf(id) {
		d.warn(at, "%s: a different event has this ID too, so both are kept, and this one is named %s", d.record, name)
	}
	rename := func(term rdf.Term) rdf.Term {
		if term.Owner() != id {
			return term
		}
		return term[:len(term)-len(id)+1] + name[1:]
	}
	for i, t := range d.pending {
		d.pending[i].S, d.pending[i].O = rename(t.S), rename(t.O)
	}
}

func (d *document) maySpeakOf(event rdf.Term) (held bool) {
	if d.options.Stored != nil {
		held, _ = d.options.Stored(rdf.Triple{S: event})
	}
	return held
}

// declared returns the event that an error declaration repeats: the one with its ID, or one that was named beside that.
func (d *document) declared(id rdf.Term, event *node) rdf.Term {
	warn := d.options.Warn
	d.options.Warn = nil
	defer func() { d.options.Warn, d.failure, d.pending, d.lastLot = warn, nil, d.pending[:0], [2]rdf.Term{} }()
	if d.check(event); d.failure != nil {
		return id
	}
	d.localize(event)
	addUpQuantities(event)
	d.tellEvent(id, event)
	name := essenceOf(id, d.pending).nameBeside(id)
	if _, isInLoad := d.options.EventIDs[keyOfID(name)]; isInLoad || len(d.stored(name)) > 0 {
		return name
	}
	return id
}
