package query_test

import (
	"testing"

	"pets/internal/testkit/nettest"
)

func TestAnySpellingOfAGS1IdentifierIsAStart(t *testing.T) {
	const urn, link, canonical = "<urn:epc:class:lgtin:4012345.011111.L7>", "<https://shop.example/01/4012345111118/10/L7>", "<https://id.gs1.org/01/04012345111118/10/L7>"
	for name, c := range map[string]struct{ a, b, want string }{
		"here":                 {a: canonical + " :p :X .", want: "X"},
		"at a partner":         {b: canonical + " :p :X .", want: "X"},
		"as typed, here":       {a: urn + " :p :Y . " + link + " :p :Y . " + canonical + " :p :X .", want: "Y"},
		"as typed, at another": {b: urn + " :p :Y . " + link + " :p :Y .", want: "Y"},
	} {
		data := nettest.Data{"s0": nettest.Turtle(t, c.a), "s1": nettest.Turtle(t, c.b)}
		entry := nettest.Start(t, data, nettest.Options{Partners: nettest.Mesh(2)})["s0"]
		for _, query := range []string{urn + "/p", link + "/p", "MATCH ANY SHORTEST x = (" + urn + ")-[p]->(?y)"} {
			answer := entry.Ask(t, query)
			nettest.Same(t, name+": "+query, answer.Matches, []string{c.want})
			nettest.Same(t, name+": warnings", answer.Warnings, []string{})
		}
	}
}
