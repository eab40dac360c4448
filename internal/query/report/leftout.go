package report

import (
	"fmt"
	"strings"

	"pets/internal/source"
)

// tellOfLeftOut is in every report, since a server's log is forgotten by the day of a recall.
// A file's name may be a customer's, so a caller under a grant is not told it.
func (a *asker) tellOfLeftOut(all []source.LeftOut) {
	walker := a.queries.Walker
	var names []string
	for _, leftOut := range all {
		if leftOut.Sheet == "" {
			names = append(names, leftOut.File)
		} else {
			names = append(names, fmt.Sprintf("sheet %q of %s", leftOut.Sheet, leftOut.File))
		}
	}
	switch {
	case names == nil:
	case walker.Grant != nil:
		a.warn(fmt.Sprintf("server %s has left out some of its files or sheets, so what they hold is not in this report", walker.Name()))
	default:
		a.warn(fmt.Sprintf("server %s has left out %s, so what is there is not in this report", walker.Name(), strings.Join(names, ", ")))
	}
}
