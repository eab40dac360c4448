package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// table turns the rows of one grid into triples.
type table struct {
	*origin
	layout
	load     *Load
	options  format.Options
	declared declarations
	names    namer
	survey   survey
	inRow    [2]mention // the things of the row being read
}

// origin is what a load keeps of a table.
type origin struct {
	number  int
	place   func(line int, err error) error
	blame   func(error) error
	tell    func(error)
	send    format.Emit
	refusal error // of send
	warned  map[string]int
	grid    grid
	line    int // of the row being read
}

// mostWarnings is how often one table is warned of one kind of thing.
const mostWarnings = 5

func (o *origin) emit(subject, predicate, object rdf.Term) {
	if o.refusal == nil {
		o.refusal = o.send(rdf.Triple{S: subject, P: predicate, O: object})
	}
}

// warn speaks of the current row, once for each topic, and of few topics with one message.
func (o *origin) warn(topic, message string, args ...any) {
	if o.warned[message] > mostWarnings || o.warned[message+topic+"\n"] > 0 {
		return
	}
	o.warned[message+topic+"\n"]++
	if o.warned[message]++; o.warned[message] > mostWarnings {
		message += " (and so perhaps for more, which are not listed)"
	}
	o.tell(o.place(o.line, fmt.Errorf(message, args...)))
}

func (r Reader) newTable(g grid, shape layout, options format.Options, emit format.Emit) *table {
	from := &origin{place: grid{sheet: g.sheet}.errorAt, blame: r.Blame, tell: options.Warn, send: emit, warned: map[string]int{}, grid: g}
	r.Load.join(from, shape)
	return &table{origin: from, layout: shape, load: r.Load, options: options, declared: declarations{}}
}

// read goes through the rows twice, since a declaration holds for those above it too.
func (t *table) read() (rdf.Prefixes, error) {
	if t.doubt != nil {
		return nil, t.place(max(t.header.line, 1), t.doubt)
	}
	if err := t.load.takeConstantParent(t.constants[roleParent]); err != nil {
		return nil, t.place(max(t.header.line, 1), err)
	}
	err := t.eachRow(func(r row) error {
		if prefix, namespace, isDeclaration := declaration(r); isDeclaration {
			return t.declared.add(prefix, namespace)
		}
		isData, err := t.isData(r)
		if isData {
			t.survey.look(&t.layout, r)
			t.doubtQuotes(r)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := t.checkFlaws(); err != nil {
		return nil, err
	}
	t.doubtColumns()
	return t.convert(t.isData)
}

// convert returns the prefixes that the table declares or uses.
func (t *table) convert(isData func(row) (bool, error)) (rdf.Prefixes, error) {
	defer func() { t.grid = grid{} }()
	t.names = newNamer(rdf.Prefixes(t.declared), t.options, t.respelt)
	readRow, finish := t.readTriple, func() error { return nil }
	if t.kind != triples {
		things := newThings(t)
		defer things.unlabelled.Close()
		readRow, finish = things.readRow, things.finish
	}
	err := t.eachRow(func(r row) error {
		if wanted, err := isData(r); !wanted {
			return err
		}
		return readRow(r)
	})
	if err == nil {
		err = finish()
	}
	if namespace := t.names.used[""]; err == nil && t.declared[""] == "" && namespace != "" && len(namespace) < len(t.options.Base) {
		t.tell(fmt.Errorf("its bare names start with %s: to keep the rest of the base, end that with / or #", namespace))
	}
	used := t.names.used.Over(nil)
	if known := t.options.Prefixes[""]; known != "" && used[""] != "" && t.declared[""] == "" {
		used[""] = known // a supplier's base does not change what bare names mean
	}
	return used.Over(rdf.Prefixes(t.declared)), err
}

// eachRow gives the errors of visit their place.
func (t *table) eachRow(visit func(row) error) error {
	return t.grid.each(func(r row) error {
		t.line = r.line
		if err := visit(r); err != nil && t.refusal == nil {
			return t.place(r.line, err)
		}
		return t.refusal
	})
}

func (t *table) isData(r row) (bool, error) {
	switch _, _, isDeclaration := declaration(r); {
	case isDeclaration:
		return false, nil
	case r.mayBeComment:
		return t.isDataAfterAll(r), nil
	case r.line < t.header.line && t.kind == triples && t.fills(r):
		return false, fmt.Errorf("this row looks like data, but the header is below it, on line %d: move the header up", t.header.line)
	case r.line < t.header.line:
		if t.fills(r) && len(r.cells) == t.width {
			t.warn("", "this row looks like data, but is left out as a title, since the header is on line %d", t.header.line)
		}
		return false, nil
	case slices.EqualFunc(r.cells, t.header.cells, strings.EqualFold):
		return false, nil
	case len(r.cells) > t.width && t.grid.delimiter == 0:
		return false, inColumn(len(r.cells)-1, errors.New("this cell is in a column that has no heading"))
	case len(r.cells) > t.width:
		return false, t.tooManyCells(r)
	default:
		return true, nil
	}
}

// filled returns the cell of a role that every row needs.
func (t *table) filled(r row, need role) (string, error) {
	cell := t.cell(r, need)
	if cell == "" {
		return "", inColumn(t.columns[need], fmt.Errorf("the %s is missing: fill it in, or delete the row%s", need, t.missedBill()))
	}
	return cell, inColumn(t.columns[need], checkCell(cell, need.String()))
}
