package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// page is a sheet whose layout has been looked for.
type page struct {
	rows    spool.Spool
	grid    grid
	layout  layout
	options format.Options
	leftOut error
	claimed rdf.Prefixes // if Reader.Claim has read it
}

// Sheets reads the sheets that are chosen and have a known layout, and warns of the others.
func (r Reader) Sheets(sheets []format.Sheet, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	pages := make([]page, len(sheets))
	defer func() {
		for i := range pages {
			pages[i].rows.Close()
		}
	}()
	var names []string
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
	}
	for i := range sheets {
		if err := r.open(&pages[i], &sheets[i], names, options); err != nil {
			return nil, err
		}
	}
	if options.Sheets == nil {
		leaveOutUnmapped(pages, options.Columns)
	}
	var prefixes rdf.Prefixes
	var reasons []error
	for i := range pages {
		switch p := &pages[i]; {
		case p.claimed != nil:
			prefixes = prefixes.Over(p.claimed)
		case errors.Is(p.leftOut, errEmpty):
		case p.leftOut != nil:
			reasons = append(reasons, &format.LeftOutError{Sheet: sheets[i].Name, Reason: p.leftOut})
		default:
			own, err := r.readPage(p, emit)
			if err != nil {
				return nil, err
			}
			prefixes = prefixes.Over(own)
		}
	}
	// A workbook may have none of the chosen sheets, since another may have them.
	if prefixes == nil && (options.Sheets == nil || slices.ContainsFunc(pages, func(p page) bool { return !errors.Is(p.leftOut, errNotChosen) })) {
		return nil, whyNothingIsRead(pages)
	}
	for _, reason := range reasons {
		options.Warn(reason)
	}
	return prefixes, nil
}

func whyNothingIsRead(pages []page) error {
	var reasons []error
	for _, p := range pages {
		if !errors.Is(p.leftOut, errEmpty) && !errors.Is(p.leftOut, errNotChosen) {
			reasons = append(reasons, p.leftOut)
		}
	}
	if reasons == nil {
		return errEmpty
	}
	return errors.Join(reasons...)
}

var (
	errNotChosen = errors.New("is not among the chosen sheets")
	untitled     = regexp.MustCompile(`^(?i:sheet|tabelle|feuil|hoja|foglio|blad|s) ?\d*$`)
)

func (r Reader) open(p *page, sheet *format.Sheet, names []string, options format.Options) (err error) {
	switch isChosen := r.Load.chooses(sheet.Name); {
	case options.Sheets != nil && !isChosen:
		p.leftOut = fmt.Errorf("sheet %q %w", sheet.Name, errNotChosen)
		return nil
	case sheet.Visibility == format.VeryHidden && !isChosen:
		p.leftOut = fmt.Errorf("sheet %q is hidden even from the list of sheets; to read it, name it and any others with --sheet", sheet.Name)
		return nil
	}
	p.grid = spooledGrid(&p.rows)
	if p.grid.sheet, p.grid.title = sheet, sheet.Name; untitled.MatchString(sheet.Name) {
		p.grid.title = r.title()
	}
	if err := p.fill(); err != nil {
		return fmt.Errorf("sheet %q: %w", sheet.Name, err)
	}
	p.options = options
	if p.claimed, err = r.Claim(Raw{[]grid{p.grid}, options.Warn, names}, &p.options); p.claimed != nil || err != nil {
		return err
	}
	_, p.layout, p.leftOut = findLayout([]grid{p.grid}, p.options.Columns)
	return nil
}

func (p *page) fill() error {
	size := 0
	return p.grid.sheet.Rows(func(line int, cells []string) error {
		tidy := row{line: line}
		for column, cell := range cells {
			tidy.add(column, cell)
		}
		if tidy.isBlank() {
			return nil
		}
		if size < headBytes && len(p.grid.head) < headRows {
			_ = p.grid.addToHead(tidy)
			for _, cell := range tidy.cells {
				size += len(cell) + 1
			}
		}
		return p.rows.Put(line, tidy.cells...)
	})
}

// leaveOutUnmapped keeps a workbook's other sheets from passing for the one that --map is about.
// Triples and records stay: no link of theirs is guessed, and they may hold private marks.
func leaveOutUnmapped(pages []page, given format.Columns) {
	if !slices.ContainsFunc(pages, func(p page) bool { return p.fits(given) }) {
		return
	}
	for i := range pages {
		p := &pages[i]
		if makesLinks := p.layout.kind == links || p.layout.kind == indented; p.leftOut == nil && (makesLinks || p.layout.isMapped()) && !p.fits(given) {
			p.leftOut = fmt.Errorf("--map does not fit sheet %q; to read it all the same, name it and any others with --sheet", p.grid.sheet.Name)
		}
	}
}

// fits reports whether a sheet has all that --map says of its layout. Numbers fit where the cells bear them out.
func (p *page) fits(given format.Columns) bool {
	l := &p.layout
	if p.leftOut != nil || !l.isMapped() || l.isForAnother(given) {
		return false
	}
	if !isNumbered(given) {
		return true
	}
	fitting := 0
	for _, r := range p.grid.head {
		if l.fills(r) && (given[roleQuantity.String()] == "" || anyNumber.MatchString(l.cell(r, roleQuantity))) {
			fitting++
		}
	}
	return 2*fitting >= len(p.grid.head)
}

func (r Reader) readPage(p *page, emit format.Emit) (rdf.Prefixes, error) {
	t := r.newTable(p.grid, p.layout, p.options, emit)
	if p.grid.sheet.Visibility == format.Hidden {
		t.tell(fmt.Errorf("sheet %q is hidden, and is read all the same; to leave it out, name the others with --sheet", p.grid.sheet.Name))
	}
	t.spreadMerged()
	return t.read()
}
