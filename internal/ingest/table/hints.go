package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// These words suggest a role wherever they stand in a heading. That is too loose to read by, and enough for a hint.
var (
	parentWords = []string{"parent", "output", "assembly", "assy", "finished", "recipe", "kit", "whereused", "usedin", "usedon", "nexthigher", "baugruppe", "erzeugnis", "rezept", "oberteil", "übergeordnet",
		"ensemble", "recette", "ensamble", "conjunto", "receta", "padre", "ricetta", "recept"}
	childWords = []string{"child", "input", "compon", "kompon", "composant", "ingredi", "ingrédi", "raw", "consumed", "member", "items", "zutat", "bauteil", "rohstoff", "unterteil",
		"hijo", "insumo", "figlio", "onderde", "grondstof", "råvar"}
	thingWords = []string{"part", "item", "material", "matériel", "sku", "mpn", "produ", "prodott", "artik", "artic", "artíc", "teil", "pièce", "pieza", "value", "comment", "name"}
	// asideWords tell a column that says something of a thing from one that names it.
	asideWords    = []string{"descri", "bezeichnung", "beschreibung", "désignation", "text", "type", "group", "categor", "date", "datum", "price", "cost", "rate", "warehouse", "location", "order", "document"}
	looseLotWords = []string{"lot", "batch", "serial", "charge", "serien", "partij"}
	quantityWords = []string{"qty", "qnty", "quant", "menge", "anzahl", "qté", "cantidad", "antal", "aantal", "ilość", "count"}
	unitWords     = []string{"uom", "unitofmeasure", "einheit", "unité", "unidad", "unità", "enhet", "eenheid"}
	levelWords    = []string{"level", "stufe", "ebene", "niveau", "nivel", "livello", "nivå"}
)

// ErrNoLayout is in the error for a table that has none of the layouts.
var ErrNoLayout = errors.New("no row names the columns")

var errEmpty = errors.New("the table is empty")

// noLayout offers only the readings for which the headings or the cells give a reason.
func noLayout(ways []grid) error {
	g := widest(ways)
	header := g.fullRow()
	if header.cells == nil {
		return errEmpty
	}
	advice := ": name them with --map and their roles, such as parent, child and quantity, by heading or by number"
	if readings := g.guess(header); readings != nil {
		advice = ":" + spellReadings(readings)
	}
	return g.errorAt(header.line, fmt.Errorf("%w subject, predicate and object; parent and child; level and part; or id. The columns are %.40q%s",
		ErrNoLayout, header.cells[:min(len(header.cells), 30)], advice))
}

// guesser hands out a header's columns.
type guesser struct {
	grid
	header row
	free   []int
}

// all takes the free columns whose headings have one of some words.
func (g *guesser) all(words []string) (found []int) {
	g.free = slices.DeleteFunc(g.free, func(column int) bool {
		fits := g.says(column, words)
		if fits {
			found = append(found, column)
		}
		return fits
	})
	return found
}

var wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})|[^\pL]+`)

// says finds a short word only at the start of one in a heading, so that "Drawing" is not raw.
func (g *guesser) says(column int, words []string) bool {
	heading := " " + strings.ToLower(wordStart.ReplaceAllString(g.header.cell(column), "$1 $2"))
	return slices.ContainsFunc(words, func(word string) bool {
		return strings.Contains(heading, " "+word) || len(word) > 4 && word != "count" && strings.Contains(strings.ReplaceAll(heading, " ", ""), word)
	})
}

// holds reports whether a column has cells, and all of them have a form.
func (g *guesser) holds(column int, form *regexp.Regexp) bool {
	cells := g.distinct(g.header, column)
	for cell := range cells {
		if !form.MatchString(cell) {
			return false
		}
	}
	return len(cells) > 0
}

var (
	anyNumber = regexp.MustCompile(`^-?[\d.,]+( ?\pL+)?$`)
	anyLevel  = regexp.MustCompile(`^[\d.]+$`)
)

func (g grid) guess(header row) []reading {
	guess := guesser{grid: g, header: header}
	for column, heading := range header.cells {
		if anyNumber.MatchString(heading) {
			return g.guessWithoutHeader()
		}
		if !guess.says(column, slices.Concat(parentWords, childWords)) || !g.holdsFlags(header, column) {
			guess.free = append(guess.free, column)
		}
	}
	return guess.readings()
}

// guessWithoutHeader knows one order: a whole, its part and how many.
func (g grid) guessWithoutHeader() []reading {
	l, cells := newLayout(links, row{}), guesser{grid: g}
	l.columns[roleParent], l.columns[roleChild], l.columns[roleQuantity] = 0, 1, 2
	if len(g.fullRow().cells) != 3 || !cells.holds(2, anyNumber) {
		return nil
	}
	return []reading{{"rows of a parent, a child and a quantity, with no header", l}}
}

func (g *guesser) readings() []reading {
	units, levels := g.all(unitWords), g.all(levelWords)
	quantities := slices.DeleteFunc(g.all(quantityWords), func(column int) bool { return !g.holds(column, anyNumber) })
	g.all(asideWords)
	lots, children, parents := g.all(looseLotWords), g.all(childWords), g.all(parentWords)
	if own := slices.DeleteFunc(slices.Clone(lots), func(column int) bool { return g.says(column, headings[roleMaker]) }); len(own) > 0 && len(children) == 0 {
		lots = own
	}
	var things []int
	for _, word := range thingWords {
		things = append(things, g.all([]string{word})...)
	}
	if at := slices.IndexFunc(things, g.isOutline); at >= 0 && levels == nil {
		levels = []int{things[at]}
		things = slices.Delete(things, at, at+1)
	}
	// A bare "No." after the column of a whole is that of its part.
	if wholes := slices.Concat(parents, things); len(wholes) == 1 && children == nil && levels == nil && quantities != nil {
		if at := slices.IndexFunc(g.free, func(column int) bool { return column > wholes[0] && g.isBareNumber(column) }); at >= 0 {
			parents, children, things = wholes, g.free[at:at+1], nil
		}
	}
	start := func(k kind) layout {
		l := newLayout(k, g.header)
		if k != records {
			l.columns[roleQuantity], l.columns[roleUnit] = lastOr(quantities), lastOr(units)
		}
		return l
	}
	switch {
	case levels != nil && len(children)+len(things) > 0:
		return g.indented(start(indented), levels[0], append(children, things...)[0])
	case len(parents) > 0 && len(children)+len(things) > 0:
		return g.linked(start(links), parents[0], append(children, things...)[0], lots, quantities)
	case len(children) > 0 && len(things) > 0 && things[0] < children[0] && len(g.distinct(g.header, things[0])) <= len(g.distinct(g.header, children[0])):
		return g.linked(start(links), things[0], children[0], lots, quantities)
	case len(lots) == 2 && len(things) == 2:
		return g.eitherWay(start(links), slices.Min(things), slices.Max(things), lots)
	case len(lots) == 2 && len(things) == 0:
		return g.eitherWay(start(links), lots[0], lots[1], nil)
	case len(lots) == 1:
		l := start(records)
		l.columns[roleID], l.columns[roleProduct] = lots[0], firstOr(slices.Concat(things, children, parents))
		return []reading{{"a list of lots", l}}
	case len(children)+len(things) > 0:
		return g.flat(start(links), start(records), append(children, things...)[0])
	case len(g.free) == 2:
		return g.eitherWay(start(links), g.free[0], g.free[1], nil)
	default:
		return nil
	}
}

func firstOr(columns []int) int { return append(slices.Clip(columns), noColumn)[0] }
func lastOr(columns []int) int  { return append([]int{noColumn}, columns...)[len(columns)] }

// isBareNumber passes over a column that only counts the rows.
func (g *guesser) isBareNumber(column int) bool {
	return slices.Contains([]string{"no", "nr", "number", "code"}, plain(g.header.cell(column))) && !g.distinct(g.header, column)["1"]
}

// isOutline reports whether a column numbers its rows 1, 2, 2.1.
func (g *guesser) isOutline(column int) bool {
	cells := g.distinct(g.header, column)
	for cell := range cells {
		if above, _, isBelow := strings.Cut(cell, "."); isBelow && cells[above] {
			return g.holds(column, anyLevel)
		}
	}
	return false
}

func (g *guesser) indented(l layout, level, part int) []reading {
	l.columns[roleLevel], l.columns[rolePart] = level, part
	if g.distinct(g.header, level)["0"] {
		return []reading{{"an indented list", l}}
	}
	below := l
	below.constants[roleParent] = g.title
	return []reading{{fmt.Sprintf("an indented list of the parts of %.40q", g.title), below}, {"one whose top rows are the products", l}}
}

func (g *guesser) linked(l layout, parent, child int, lots, quantities []int) []reading {
	l.columns[roleParent], l.columns[roleChild] = parent, child
	if len(quantities) > 1 && l.followsParent(quantities[0]) {
		l.columns[roleParentQuantity] = quantities[0]
	}
	meaning := fmt.Sprintf("each %.40q made from its %.40q", g.header.cell(parent), g.header.cell(child))
	products := l
	for i, column := range lots {
		side, _ := products.sideOf(column)
		if g.says(column, childWords) || i == 1 && l.has(roleParentProduct) {
			side = roleChild
		} else if g.says(column, parentWords) || i == 0 && len(lots) > 1 && side == roleChild && parent < child {
			side = roleParent
		}
		if !l.has(productOf[side]) {
			l = l.withLots(side, column)
		}
	}
	return []reading{{meaning, l}}
}

// eitherWay puts first the reading in which a whole has several parts.
func (g *guesser) eitherWay(l layout, a, b int, lots []int) []reading {
	if len(g.distinct(g.header, a)) > len(g.distinct(g.header, b)) {
		a, b = b, a
	}
	return append(g.linked(l, a, b, lots, nil), g.linked(l, b, a, lots, nil)...)
}

func (g *guesser) flat(parts, list layout, column int) []reading {
	parts.constants[roleParent], parts.columns[roleChild], list.columns[roleID] = g.title, column, column
	readings := []reading{{fmt.Sprintf("the parts of one product, %.40q", g.title), parts}, {"a list of things", list}}
	if slices.ContainsFunc(g.header.cells, isParentHeading) {
		return readings[1:] // a constant does not outrank such a column
	}
	if !parts.has(roleQuantity) {
		slices.Reverse(readings)
	}
	return readings
}
