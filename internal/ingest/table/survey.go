package table

import "strings"

// survey is what the first pass learns of a table as a whole.
type survey struct {
	filled          []bool // by column
	rows            int
	last            row
	hasNonBOM       bool // a row that is not a name, a bare word and a number
	hasDecimalComma bool // in a quantity
	negatives       int  // quantities
	positives       int
	levels          levelStyle
	makersUsed      map[digest]string // by child; see makers.go
}

func (s *survey) look(l *layout, r row) {
	if s.rows, s.last = s.rows+1, r; s.filled == nil {
		s.filled = make([]bool, l.width)
	}
	for column, cell := range r.cells {
		s.filled[column] = s.filled[column] || cell != ""
	}
	if l.kind != triples && l.isSums(r, false) {
		return
	}
	quantity := l.cell(r, l.amountRole())
	s.hasDecimalComma = s.hasDecimalComma || strings.Contains(quantity, ",") && decimalComma.MatchString(quantity)
	if strings.HasPrefix(quantity, "-") || strings.HasPrefix(quantity, "−") || strings.HasPrefix(quantity, "－") {
		s.negatives++
	} else if strings.ContainsAny(quantity, "123456789") {
		s.positives++
	}
	switch {
	case l.kind == triples && l.header.line == 0 && !s.hasNonBOM:
		number, _ := parseNumber(r.cell(2), false)
		s.hasNonBOM = number == "" || strings.ContainsAny(r.cell(1), ":<")
	case l.kind == indented:
		s.levels.look(l.cell(r, roleLevel))
	case l.kind == links:
		s.noteMaker(l, r)
	}
}
