package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Constant starts what Columns gives a role in place of a column: a value for every row.
const Constant = "value:"

var roles = []string{
	"parent", "child", "level", "part", "id", "quantity", "unit", "label", "maker", "product", "parent-product",
	"parent-quantity", "total", "receiver", "valid-from", "valid-to", "not-fitted", "version",
}

// Roles lists those that Columns takes.
func Roles() []string { return slices.Clone(roles) }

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
		case (*c)[role] != "" && (*c)[role] != heading:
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
