package conformance_test

import (
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
)

// The answers are worked out from the definitions in SPARQL 1.1, section 18.4.
func TestPathsThatEnginesGetWrong(t *testing.T) {
	graph := nettest.Turtle(t, `:A :p :B . :B :p :C . :C :p :B . :B :q :D . :D :q :E . :E :p :F . :G :q :A . :F :name "f" .`)
	cases := map[string]string{
		// Nested stars.
		"A/(p*)*":         "A B C",
		"A/((p*)*)*":      "A B C",
		"A/(p+)*":         "A B C",
		"A/(p*)+":         "A B C",
		"A/(p+)+":         "B C",
		"A/(p?)+":         "A B C",
		"A/(p*/q*)*":      "A B C D E F",
		"A/(p*/q)*":       "A D E",
		"A/(p/q*)*":       "A B C D E F",
		"A/(p+/q)*":       "A D",
		"A/(p*|q*)":       "A B C",
		"A/((p/p)*/q?)+":  "A C",
		"G/(q/(p/p)*)+/p": "B",
		"D/(p*/q)?":       "D E",
		"A/(p/q*)?":       "A B D E",

		// Inverses of groups that can be empty.
		"B/^(p*)":        "A B C",
		"A/^(p*)":        "A",
		"A/^(p?)":        "A",
		"D/^(p*/q*)":     "A B C D",
		"D/^(q*/p*)":     "B D",
		"F/^(q?/p?)":     "D E F",
		"F/^(p?/q?)":     "E F",
		"A/^(p*|q)":      "A G",
		"F/(^(q*/p?))+":  "A B C D E F G",
		"A/^(^(p?/q?))":  "A B D",
		"E/^(^p*/q?)/^q": "B D",
		`"f"/^(p?/name)`: "E F",
		`"f"/^(name?)`:   `"f" F`,

		// A start that is in no data.
		"Z":          "Z",
		"Z/p":        "",
		"Z/p+":       "",
		"Z/p*":       "Z",
		"Z/p?":       "Z",
		"Z/^p*":      "Z",
		"Z/(p*)+":    "Z",
		"Z/(p?|q)":   "Z",
		"Z/p*/q":     "",
		"Z/!p*":      "Z",
		`"z"/^name*`: `"z"`,
		// Here SPARQL's rewriting of x/y to a join loses the start. PETS keeps it.
		"Z/p*/q*":    "Z",
		"Z/^(p?/q*)": "Z",
	}
	askEachWay(t, graph, func(t *testing.T, server *nettest.Server) {
		for query, want := range cases {
			nettest.Same(t, query, matches(t, server, query), strings.Fields(want))
		}
		if warnings := server.Ask(t, "Z/(p*)+").Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "no server knows") {
			t.Errorf("a start in no data gave the warnings %q", warnings)
		}
	})
}
