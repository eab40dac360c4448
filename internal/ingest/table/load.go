package table

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strconv"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// shortestCode keeps the quantity 4 from being taken for the thing whose id is 4.
const shortestCode = 3

// digest stands for a text in a set, which so takes a few bytes a member.
type digest uint64

var digestSeed = maphash.MakeSeed()

func digestOf[Text ~string](text Text) digest {
	return digest(maphash.String(digestSeed, string(text)))
}

// Load is the files that are read together. "Front wheel" as an object is a
// name if any of them has it as one, so such objects wait for the last file.
type Load struct {
	origins   []*origin
	names     map[digest]naming
	spellings spellings
	last      rdf.Term
	postponed spool.Spool
	amounts   ledger
	links     linkLog
	lots      lots
	mixes     mixes
	unmapped  format.Columns  // the part of --map that no table has had
	sheets    map[string]bool // the chosen ones, and whether a workbook has had each
	allSheets []string
	hasParent bool // a table has taken the constant parent of --map
	archive   *archive
	isStored  func(rdf.Triple) (held, known bool)
	asked     map[digest]struct{}
}

// naming is where a name was last met as a subject of triples; otherwise it is zero.
type naming struct{ origin, line int32 }

// NewLoad returns a load, which must be closed.
func NewLoad(options format.Options) *Load {
	l := &Load{
		names: map[digest]naming{}, spellings: spellings{}, mixes: mixes{}, sheets: map[string]bool{}, archive: newArchive(options),
		unmapped: maps.Clone(options.Columns), isStored: options.Stored, asked: map[digest]struct{}{},
	}
	l.lots = newLots(l.archive)
	for _, name := range options.Sheets {
		l.sheets[name] = false
	}
	return l
}

// Close frees what the load has put aside.
func (l *Load) Close() {
	l.postponed.Close()
	l.amounts.close()
	l.links.Close()
}

// NoteSubject tells the load of a subject in a file that is no table.
func (l *Load) NoteSubject(subject rdf.Term) {
	if subject != l.last && subject.IsIRI() {
		l.last = subject
		l.name(subject, nil, false)
	}
}

func (l *Load) join(from *origin, shape layout) {
	l.origins = append(l.origins, from)
	from.number = len(l.origins)
	for _, r := range shape.mapped {
		delete(l.unmapped, r.String())
	}
}

// chooses reports whether a sheet is among the chosen ones.
func (l *Load) chooses(sheet string) (isChosen bool) {
	l.allSheets = append(l.allSheets, sheet)
	for name := range l.sheets {
		if sameHeading(name, sheet) {
			l.sheets[name], isChosen = true, true
		}
	}
	return isChosen
}

// takeConstantParent keeps the lists of two products from becoming that of one.
func (l *Load) takeConstantParent(parent string) error {
	if parent != "" && l.hasParent {
		return fmt.Errorf("--map makes %.60q the parent of another table too: load each list by itself, with its own parent", parent)
	}
	l.hasParent = l.hasParent || parent != ""
	return nil
}

func (l *Load) originNumbered(digits string) *origin {
	number, _ := strconv.Atoi(digits)
	return l.origins[number-1]
}

// name reports whether the name is new to the load.
func (l *Load) name(name rdf.Term, from *origin, isSubject bool) bool {
	key := digestOf(name)
	earlier, isKnown := l.names[key]
	if isSubject && int(earlier.origin) != from.number {
		l.names[key] = naming{int32(from.number), int32(from.line)}
	} else if !isKnown {
		l.names[key] = naming{}
	}
	return !isKnown
}

// stored asks about the data that is being added to. Where there is none, nothing is held.
func (l *Load) stored(pattern rdf.Triple) (held, known bool) {
	if l.isStored == nil {
		return false, true
	}
	return l.isStored(pattern)
}

// isNew reports whether the stored data is still to be asked about a term.
func (l *Load) isNew(term rdf.Term) bool {
	if l.isStored == nil {
		return false
	}
	before := len(l.asked)
	l.asked[digestOf(term)] = struct{}{}
	return len(l.asked) > before
}

// postpone keeps a triple whose object is text or a value, unless name turns out to be one.
func (l *Load) postpone(from *origin, triple rdf.Triple, cell string, name rdf.Term) error {
	if name == "" || name == triple.S {
		l.mixes.note(from, triple.P, triple.O, true)
		from.emit(triple.S, triple.P, triple.O)
		return nil
	}
	return l.postponed.Put(from.line, strconv.Itoa(from.number), string(triple.S), string(triple.P), string(triple.O), cell, string(name))
}

// Finish emits what has waited for the last file.
func (l *Load) Finish() error {
	for _, name := range slices.Sorted(maps.Keys(l.sheets)) {
		if !l.sheets[name] {
			return fmt.Errorf("no workbook has the sheet %q; the sheets are %.40q", name, l.allSheets[:min(len(l.allSheets), 30)])
		}
	}
	if len(l.unmapped) > 0 {
		role := slices.Min(slices.Collect(maps.Keys(l.unmapped)))
		return fmt.Errorf("--map %s=%s fits no table: none has that column, in a layout with that role", role, l.unmapped[role])
	}
	err := l.postponed.Each(func(line int, fields []string) error {
		from := l.originNumbered(fields[0])
		from.line = line
		subject, predicate := rdf.Term(fields[1]), rdf.Term(fields[2])
		object, err := l.decide(from, predicate, rdf.Term(fields[3]), fields[4], rdf.Term(fields[5]))
		if err != nil {
			return from.blame(from.place(line, err))
		}
		l.mixes.note(from, predicate, object, true)
		from.emit(subject, predicate, object)
		return from.refusal
	})
	if err != nil {
		return err
	}
	l.lots.settle(l)
	l.names = nil
	fates, err := l.amounts.settle(l)
	if err == nil {
		err = l.links.settle(l, fates)
	}
	for _, from := range l.origins {
		err = cmp.Or(err, from.refusal)
	}
	return err
}

func (l *Load) decide(from *origin, predicate, literal rdf.Term, cell string, name rdf.Term) (rdf.Term, error) {
	where, isName := l.names[digestOf(name)]
	isText := literal.Datatype() == rdf.XSDString
	switch {
	case isName && isText:
		return name, nil
	case isName && int(where.origin) == from.number && !isWord(cell):
		return "", fmt.Errorf("%s is a subject on line %d, so here it may be a name or a value: write :%s for the name, or %q^^xsd:%s",
			cell, where.line, cell, literal.Value(), literal.Datatype().LocalName())
	case !isText && (len(cell) < shortestCode || isWord(cell)):
	case isName:
		from.warn(string(predicate), "%.60s is read as a value, where a trace stops, though this load has a thing of that name: for the thing, write :%.60[1]s", cell)
	case l.mixes[predicate] != nil && l.mixes[predicate].hasRole:
	case l.isNew(name):
		if held, _ := l.stored(rdf.Triple{S: name}); held {
			from.warn(cell, "%.60q is read as a value, where a trace stops, though the data has a thing of that name: for the thing, write :%.60[1]s", cell)
		}
	}
	return literal, nil
}
