package logs

import (
	"cmp"
	"fmt"
	"slices"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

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
	events  *source // if the file is no log, and names lots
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
	_, isTab, _ := fdaMatch(raw, nil)
	return isTab || f.isNamed && f.entries != nil || looksLikeLog(raw) != nil || slices.ContainsFunc(f.entries, func(e *entry) bool {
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
		if m, isTab, err := fdaMatch(raw, f.settings); err != nil {
			return nil, err
		} else if isTab {
			return f.load.read(m, *options, f.emit)
		} else if isFDANotes(raw) {
			warnIfIncomplete(raw)
			return rdf.Prefixes{}, nil
		}
		if raw.Sheet() == "" && f.isNamed && misfit != nil {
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
		if !f.isNamed && 3*len(missing) > len(e.headings()) {
			continue
		}
		why := rows.ErrorInHeader(fmt.Errorf("no column is headed %.60q, as %s expects of %s; the columns are %.40q",
			missing[0], f.settings.place(e), e.kind, rows.Headings()[:min(len(rows.Headings()), 40)]))
		if earlier, isJudged := f.misfits[e]; f.isNamed && (!isJudged || earlier != nil) {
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
