package logs

import (
	"cmp"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
	"pets/internal/ingest/table"
)

// Table is how one table is read: the part of an entry that a person may have to mend.
type Table struct {
	Sheet string `json:"sheet,omitempty"`
	// Kind is empty for a table with no entry.
	Kind    string `json:"kind"`
	Dates   string `json:"dates,omitempty"`
	Decimal string `json:"decimal,omitempty"`
	// Columns and Constants are by role.
	Columns   map[string][]string `json:"columns"`
	Constants map[string]string   `json:"constants,omitempty"`
	Types     []Type              `json:"types,omitempty"`
	// Guess asks for the roles that are left out to be guessed, as after a change of kind.
	Guess bool `json:"guess,omitempty"`
}

// Type gives a word in the column of types its meaning, or "?".
type Type struct {
	Word    string `json:"word"`
	Meaning string `json:"meaning"`
}

// Roles lists, for each kind, the roles that its columns may have.
func Roles() map[string][]string {
	all := map[string][]string{string(links): format.Roles(), string(indented): format.Roles(), string(ignore): {}}
	for k, roles := range rolesOf {
		for _, r := range slices.Sorted(slices.Values(roles)) {
			all[string(k)] = append(all[string(k)], r.String())
		}
	}
	return all
}

// Meanings lists what a type may mean.
func Meanings() (all []string) {
	for _, isReversal := range []bool{false, true} {
		for _, a := range actions {
			if m, isKnown := meaningOf(meaning{a, isReversal}.spelt()); isKnown {
				all = append(all, m.spelt())
			}
		}
	}
	return all
}

// tableOf takes an entry that was drafted, or has been parsed.
func tableOf(entry *yaml.Node) Table {
	t := Table{Columns: map[string][]string{}, Constants: map[string]string{}}
	texts := map[string]*string{"sheet": &t.Sheet, "kind": &t.Kind, "dates": &t.Dates, "decimal": &t.Decimal}
	for key, value := range pairsOf(entry) {
		if text := texts[key]; text != nil {
			*text = value.Value
		}
	}
	for role, column := range pairsOf(valueOf(entry, "columns")) {
		if constant := valueOf(column, "value"); constant != nil {
			t.Constants[role] = constant.Value
		} else if headings, _ := textsOf(column); !slices.Contains(headings, unsettled) {
			t.Columns[role] = headings
		}
	}
	for word, meaning := range pairsOf(valueOf(entry, "types")) {
		t.Types = append(t.Types, Type{word, meaning.Value})
	}
	return t
}

// writeTo leaves the entry's other keys alone.
func (t Table) writeTo(entry *yaml.Node) {
	columns, types := &yaml.Node{Kind: yaml.MappingNode}, &yaml.Node{Kind: yaml.MappingNode}
	order := Roles()[t.Kind]
	roles := slices.Concat(slices.Sorted(maps.Keys(t.Columns)), slices.Sorted(maps.Keys(t.Constants)))
	slices.SortStableFunc(roles, func(a, b string) int { return cmp.Compare(slices.Index(order, a), slices.Index(order, b)) })
	for _, role := range slices.Compact(roles) {
		if headings := t.Columns[role]; len(headings) > 0 {
			addPair(columns, role, nodeOf(headings...))
		} else if t.Constants[role] != "" {
			constant := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
			addPair(constant, "value", nodeOf(t.Constants[role]))
			addPair(columns, role, constant)
		}
	}
	for _, rule := range t.Types {
		addPair(types, rule.Word, nodeOf(rule.Meaning))
	}
	setPair(entry, "kind", nodeOf(t.Kind))
	setPair(entry, "dates", nodeOf(t.Dates))
	setPair(entry, "decimal", nodeOf(t.Decimal))
	setPair(entry, "columns", columns)
	setPair(entry, "types", types)
}

// adopt takes what a person has said in place of guessing it. A role that the kind lacks, or that names no column, is dropped.
func (g *guess) adopt(t Table) {
	g.kind, g.dates = kind(t.Kind), cmp.Or(dateOrder(t.Dates), g.dates)
	if t.Decimal != "" {
		g.decimal = t.Decimal[0]
	}
	for _, r := range rolesOf[g.kind] {
		var columns []int
		for _, heading := range t.Columns[r.String()] {
			columns = append(columns, table.ColumnsHeaded(g.rows.Headings(), heading)...)
		}
		if columns != nil {
			g.give(r, columns...)
		} else if constant := t.Constants[r.String()]; constant != "" {
			g.columns[r] = column{constant: constant}
		}
	}
	if t.Guess && g.kind == production {
		g.partSides()
	}
	for _, r := range rolesOf[g.kind] {
		if t.Guess && !g.has(r) {
			g.take(r)
		}
	}
	if g.kind == movements {
		g.adoptTypes(t.Types)
	}
	if g.kind.isOfEvents() {
		g.askForTheRest()
	}
}

// adoptTypes adds the words of the column that no rule is for.
func (g *guess) adoptTypes(given []Type) {
	isOneColumn := len(g.columns[roleType].headings) == 1 && g.columnOf(roleType) >= 0
	for _, rule := range given {
		if m, isKnown := meaningOf(rule.Meaning); isKnown {
			g.types = append(g.types, typeRule{rule.Word, m})
		} else if !isOneColumn {
			g.open = append(g.open, rule.Word)
		}
	}
	if !isOneColumn {
		return
	}
	for _, word := range g.profiles[g.columnOf(roleType)].values {
		isFor := func(rule typeRule) bool { return fitsPattern(folded(rule.pattern), folded(word)) }
		if m, isKnown := knownMeaning(word); isKnown && !slices.ContainsFunc(g.types, isFor) {
			g.types = append(g.types, typeRule{word, m})
		} else if !slices.ContainsFunc(g.types, isFor) {
			g.open = append(g.open, word)
		}
	}
}
