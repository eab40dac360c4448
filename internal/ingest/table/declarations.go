package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

var prefixRow = regexp.MustCompile(`^(?:@prefix\s+([^\s:]*):?|(?i:prefix)\s+([^\s:]*):)\s+(?:<(\S*)>\s*\.?|(\S+))$`)

// declarations are the prefixes that a table gives itself, wherever in it.
type declarations rdf.Prefixes

// declaration reads "@prefix ex: IRI", in one cell or spread over three.
func declaration(r row) (prefix, namespace string, ok bool) {
	cells := r.cells[slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }):]
	if first := strings.TrimPrefix(cells[0], "@"); len(first) < len("prefix") || !strings.EqualFold(first[:len("prefix")], "prefix") {
		return "", "", false
	}
	found := prefixRow.FindStringSubmatch(strings.Join(cells, " "))
	if found == nil {
		return "", "", false
	}
	return found[1] + found[2], found[3] + found[4], true
}

func (d declarations) add(prefix, namespace string) error {
	earlier, declared := d[prefix]
	switch {
	case !rdf.IsPrefix(prefix):
		return fmt.Errorf("%.60q cannot be a prefix", prefix)
	case !turtle.IsAbsolute(namespace):
		return fmt.Errorf("the namespace %.60q is not a full IRI, such as https://example.org/data/", namespace)
	case declared && earlier != namespace:
		return fmt.Errorf("the prefix %q already stands for %s", prefix+":", earlier)
	}
	d[strings.Clone(prefix)] = strings.Clone(namespace)
	return nil
}
