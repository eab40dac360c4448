package table

import (
	"strings"

	"golang.org/x/text/width"

	"pets/internal/rdf"
)

// spellings has the first spelling of each name of a load, by what it shares with those that look alike.
type spellings map[digest]uint32

// folded is the same for names that look alike.
func folded(name string) string {
	name = strings.ToLower(width.Fold.String(strings.TrimRight(name, ".>")))
	if at := strings.LastIndexAny(name, "/#:") + 1; isDigits(name[at:]) {
		return name[:at] + strings.TrimLeft(name[at:], "0") // a spreadsheet drops them
	}
	return name
}

// doubtSpelling knows that a trace stops where one table has F-88 and the next f-88.
func (t *table) doubtSpelling(name rdf.Term) {
	key, own := digestOf(folded(string(name))), uint32(digestOf(name))
	if first, isTaken := t.load.spellings[key]; !isTaken {
		t.load.spellings[key] = own
	} else if first != own {
		t.warn(string(name), "%.60q differs from an earlier name only in case, in the width of its letters, by leading zeros or by a final dot, and so is another thing", name.LocalName())
	}
}
