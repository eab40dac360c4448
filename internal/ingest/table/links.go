package table

import (
	"fmt"
	"strconv"

	"pets/internal/base/spool"
	"pets/internal/rdf"
)

// link is a triple that a recall follows.
type link struct {
	subject, object mention
	predicate       rdf.Term
	// waits is set for a line that is not yet stated, since another may cancel it or show it to be an output.
	waits      bool
	isMeasured bool
	unit       string
}

func (l link) use() use { return use{l.subject.name, l.object.name, l.unit} }

func (l link) state(from *origin) {
	from.emit(l.subject.name, l.predicate, l.object.name)
	if !l.isMeasured {
		return
	}
	node := l.use().key().node()
	from.emit(l.subject.name, rdf.Uses, node)
	from.emit(node, rdf.Item, l.object.name)
	if l.unit != "" {
		from.emit(node, rdf.Unit, rdf.Text(l.unit))
	}
}

// linkLog keeps the links of a load until its end, which may bring out more: those
// of a by-product, and those of a code that has turned out to stand for several lots.
type linkLog struct {
	spool.Spool
	hasAny bool
}

func (log *linkLog) add(from *origin, l link) error {
	log.hasAny = true
	s, o, flags := l.subject, l.object, "-"
	switch {
	case l.waits && l.isMeasured:
		flags = "m"
	case l.waits:
		flags = "w"
	}
	return log.Put(from.line, strconv.Itoa(from.number), flags, string(l.predicate), l.unit,
		string(s.name), string(s.bare), s.product, s.maker, string(o.name), string(o.bare), o.product, o.maker)
}

func (log *linkLog) each(load *Load, visit func(*origin, link) error) error {
	return log.Each(func(line int, fields []string) error {
		from := load.originNumbered(fields[0])
		from.line = line
		at := func(i int) mention {
			return mention{rdf.Term(fields[i]), rdf.Term(fields[i+1]), fields[i+2], fields[i+3]}
		}
		l := link{subject: at(4), object: at(8), predicate: rdf.Term(fields[2]), waits: fields[1] != "-", isMeasured: fields[1] == "m", unit: fields[3]}
		if err := visit(from, l); err != nil {
			return from.blame(from.place(line, err))
		}
		return from.refusal
	})
}

// fate is what its quantities make of a line that waits.
type fate int

const (
	isInput fate = iota
	isCancelled
	isOutput
)

// settle goes through the log only if something may come of it.
func (log *linkLog) settle(load *Load, fates map[linkKey]fate) error {
	if !log.hasAny || !load.amounts.hasWaiting && len(load.lots.allFamilies()) == 0 {
		return nil
	}
	fateOf := func(l link) fate {
		if !l.waits || len(fates) == 0 {
			return isInput
		}
		return fates[l.use().key().link]
	}
	outputs := map[rdf.Term]*byProducts{} // by parent
	if len(fates) > 0 {
		err := log.each(load, func(from *origin, l link) error {
			if fateOf(l) == isOutput {
				return noteByProduct(outputs, from, l)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	err := log.each(load, func(from *origin, l link) error {
		if fateOf(l) != isInput {
			return nil
		}
		if l.waits {
			l.state(from)
		}
		if own := outputs[l.subject.name]; own != nil && l.predicate == rdf.MadeFrom {
			own.takeInput(l.object.name)
		}
		return spreadLink(load, from, l)
	})
	for parent, own := range outputs {
		own.finish(parent, load.archive)
	}
	return err
}

// spreadLink states a link of every lot that its row may mean.
func spreadLink(load *Load, from *origin, l link) error {
	ends := [2][]rdf.Term{{l.subject.name}, {l.object.name}}
	for i, m := range []mention{l.subject, l.object} {
		others := load.lots.others(m)
		if len(others) > mostNamesakes {
			return fmt.Errorf("more than %d lots have the code of %s: give this table a column with the product", mostNamesakes, m.name)
		}
		if ends[i] = append(ends[i], others...); others != nil && load.mayTellOf(&namesake{load.lots.first[digestOf(m.name)], m.name}) {
			from.warn(string(m.name), "several lots have the code %.60q, and this row does not say which it means, so it holds for each: add a column with the product", m.name.LocalName())
		}
	}
	for i, subject := range ends[0] {
		for j, object := range ends[1] {
			if i+j > 0 && subject != object {
				from.emit(subject, l.predicate, object)
			}
		}
	}
	return nil
}
