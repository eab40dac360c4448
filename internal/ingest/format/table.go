package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Sheet is one table of a workbook.
type Sheet struct {
	Name string
	// Rows visits the rows, whose numbers start at 1, and stops at the first error.
	Rows func(visit func(number int, cells []string) error) error
	// Flaws tells what Rows cannot show of the cells in a column, which counts from 0.
	Flaws func(column int) Flaws
}

// Flaws holds the first row of a column that has each flaw, or 0.
type Flaws struct {
	// Uncomputed is a formula that was saved without its value.
	Uncomputed int
	// Rounded is a number that is shown with fewer decimals than it has.
	Rounded int
	// Dotted is a text such as 1.200, of which the workbook does not know the value.
	Dotted int
}

var roles = []string{"parent", "child", "level", "part", "id", "quantity", "unit", "label", "maker"}

// Columns maps a role to a column's heading, or to its number from 1. It is the value of --map.
type Columns map[string]string

// Set adds the pairs of a text such as "parent=Artikel,child=Komponente".
func (c *Columns) Set(text string) error {
	if *c == nil {
		*c = Columns{}
	}
	last := ""
	for pair := range strings.SplitSeq(text, ",") {
		role, heading, isPair := strings.Cut(pair, "=")
		switch role = strings.ToLower(strings.TrimSpace(role)); {
		case !isPair && last != "":
			(*c)[last] += "," + pair // the heading has a comma
		case !slices.Contains(roles, role) || strings.TrimSpace(heading) == "":
			return fmt.Errorf("%q is not ROLE=COLUMN, where the roles are %s", pair, strings.Join(roles, ", "))
		case (*c)[role] != "":
			return fmt.Errorf("the %s is named twice", role)
		default:
			(*c)[role], last = heading, role
		}
	}
	return nil
}

// String spells the columns as Set reads them.
func (c *Columns) String() string {
	var pairs []string
	for _, role := range slices.Sorted(maps.Keys(*c)) {
		pairs = append(pairs, role+"="+(*c)[role])
	}
	return strings.Join(pairs, ",")
}

// Type is the form of the flag's value, for its help.
func (c *Columns) Type() string { return "COLUMNS" }
