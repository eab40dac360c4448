package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
	"pets/internal/wire"
)

func TestAnUploadThatSwellsIsRefused(t *testing.T) {
	pool := budget.NewPool(32 << 20)
	server := nettest.Start(t, nettest.Data{"firm": nil}, nettest.Options{Source: storetest.OpenDisk, Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) {
		server.Engine.Memory, server.Access = pool, &access.Policy{Anonymous: access.Read | access.Write}
	}})["firm"]
	lines := func(count int, line string) string {
		var text strings.Builder
		for i := range count {
			text.WriteString(strings.ReplaceAll(line, "#", fmt.Sprint(i)))
		}
		return text.String()
	}
	long := strings.Repeat("a", 6<<20)
	event := func(more string) string {
		return `{"type":"ObjectEvent","eventTime":"2026-01-01T00:00:00Z","action":"ADD",` + more + "}"
	}
	backup, chain := "# A backup of a PETS server with its feeds, which pets load restores.\n", `"t0":"a:"`
	for i := range 500 {
		chain += fmt.Sprintf(`,"t%d":"t%d:%s:"`, i+1, i, long[:100])
	}
	for name, c := range map[string]struct {
		body   string
		status int
	}{
		"a long prefix":        {"@prefix p: <urn:" + long[:200_000] + "> .\n" + lines(3000, "p:s# p:p p:o .\n"), http.StatusRequestEntityTooLarge},
		"JSON-LD":              {`{"@context":{"@vocab":"urn:x:"},"@graph":[` + lines(50_000, `{"@id":"urn:#","p":1},`) + "{}]}", http.StatusServiceUnavailable},
		"an SBOM":              {`{"bomFormat":"CycloneDX","specVersion":"1.5","components":[` + lines(100_000, "{},") + "{}]}", http.StatusServiceUnavailable},
		"a long cell":          {"parent,child\nA," + long + "\n", http.StatusServiceUnavailable},
		"a cell of many lines": {"parent,child,note\nA,B,\"" + strings.Repeat("a\n", 3<<20) + "\"\n", http.StatusServiceUnavailable},
		"a long vocabulary":    {`{"@context":{"@vocab":"urn:` + long[:100_000] + `"},"@graph":[` + lines(300, `{"@id":"urn:#","p#":1},`) + "{}]}", http.StatusServiceUnavailable},
		"a chain of prefixes":  {`{"@context":{"a":"urn:a:",` + chain + `},"@id":"urn:s","urn:p":1}`, http.StatusServiceUnavailable},
		"an event's prefix":    {event(`"@context":{"x":"urn:` + long[:100_000] + `"},"epcList":[` + lines(300, `"x:#",`) + `"x:z"]`), http.StatusServiceUnavailable},
		"an event's ID":        {event(`"eventID":"urn:` + long[:100_000] + `","quantityList":[` + lines(300, `{"epcClass":"urn:#"},`) + `{}]`), http.StatusServiceUnavailable},
		"an event's text":      {event(`"urn:x:note":"` + long + `"`), http.StatusServiceUnavailable},
		"RDF/XML":              {`<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Bag><r:value>` + long + `</r:value></r:Bag></r:RDF>`, http.StatusServiceUnavailable},
		"a backup's term":      {backup + `<urn:a> <urn:b> "` + long + "\" .\n# It holds 1 triples.\n", http.StatusServiceUnavailable},
		"a backup's prefix":    {backup + "@prefix p: <urn:p> . p:s p:p p:o .\n# It holds 0 triples.\n", http.StatusBadRequest},
		"a long term":          {`<urn:a> <urn:b> "` + long + `" .`, http.StatusServiceUnavailable},
	} {
		if response, body := server.Do(t, "POST", "/api/triples?base=urn:x:", c.body); response.StatusCode != c.status {
			t.Errorf("%s: %s: %.200s", name, response.Status, body)
		}
	}
	if _, stored := server.Do(t, "GET", "/api/triples", ""); strings.Contains(stored, "urn:") {
		t.Errorf("it has kept %.200s", stored)
	}
	if response, body := server.Do(t, "POST", "/api/triples", lines(7000, `<urn:part:#> <urn:note> "#`+long[:1000]+"\" .\n")); response.StatusCode != http.StatusOK {
		t.Errorf("a longer file of short lines: %s: %s", response.Status, body)
	}
	nettest.Eventually(t, "all is given back", func() bool { return pool.Usage().Used == 0 })
}
