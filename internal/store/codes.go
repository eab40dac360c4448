package store

import (
	"fmt"
	"iter"
	"os"
	"slices"
	"sync"

	"pets/internal/base/cachefile"
	"pets/internal/rdf"
	"pets/internal/source/index"
)

// layerCodes is a layer's index of codes. It is made when it is first needed, and that of a large layer is kept in a file too.
type layerCodes struct {
	mu    sync.Mutex
	made  bool
	codes index.Codes
}

const (
	codesFolder = "codes"
	// worthSaving is the terms of a layer whose index takes some tens of milliseconds to make.
	worthSaving = 50_000
)

func (l *layer) codesFile() string { return fmt.Sprintf("%016x-%s", l.ID, cachefile.Program()) }

func (d *Disk) findCodes(s *snapshot, l *layer, keys map[string]bool) []rdf.ID {
	l.codes.mu.Lock()
	defer l.codes.mu.Unlock()
	if !l.codes.made {
		l.codes.codes, l.codes.made = d.codesOf(s, l), true
	}
	return l.codes.codes.Find(keys)
}

func (d *Disk) codesOf(s *snapshot, l *layer) index.Codes {
	if l.Terms < worthSaving {
		return index.NewCodes(l.Terms, l.terms.term)
	}
	dir := folder(d.dir.path(codesFolder))
	codes, err := cachefile.Read[uint64](dir.path(l.codesFile()))
	if err == nil {
		return codes
	}
	if codes = index.NewCodes(l.Terms, l.terms.term); d.mode != Read {
		for _, name := range dir.glob("*") {
			if !slices.ContainsFunc(s.layers, func(l *layer) bool { return l.codesFile() == name }) {
				os.Remove(dir.path(name))
			}
		}
		_ = cachefile.Write(dir.path(l.codesFile()), codes) // else the next start makes it again
	}
	return codes
}

// namesUnder lists, in order, no fewer than the names that have one of some keys.
func (d *Disk) namesUnder(s *snapshot, keys map[string]bool) iter.Seq[rdf.Term] {
	return func(yield func(rdf.Term) bool) {
		runs := make([]run[numbered], len(s.layers))
		for i, l := range s.layers {
			ids := d.findCodes(s, l, keys)
			runs[i] = func() (next numbered, more bool) {
				if more = len(ids) > 0; more {
					next, ids = numbered{l.terms.term(ids[0]), ids[0]}, ids[1:]
				}
				return next, more
			}
		}
		for group := range merged(runs, numbered.compare) {
			if slices.ContainsFunc([]order{spo, osp, pos}, func(o order) bool { return s.leads(o, group) }) && !yield(group[0].value.term) {
				return
			}
		}
	}
}
