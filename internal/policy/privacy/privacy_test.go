package privacy_test

import (
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/storetest"
	"pets/internal/walk/names"
)

func alone(t *testing.T, data string, prefixes rdf.Prefixes) *nettest.Server {
	open := func(_ testing.TB, triples []rdf.Triple) source.Source { return memory.New(triples, prefixes) }
	return nettest.Start(t, nettest.Data{"a": sketch.Triples(data)}, nettest.Options{Source: open})["a"]
}

// everything is what a server tells an anonymous caller who names nothing private.
func everything(t *testing.T, server *nettest.Server, queries ...string) string {
	var all strings.Builder
	for _, target := range strings.Fields("/api/prefixes /api/overview /api/triples /api/names?q=cm /api/check") {
		_, body := server.Do(t, http.MethodGet, target, "")
		all.WriteString(body)
	}
	for _, query := range queries {
		for _, format := range strings.Fields("mermaid ndjson json nodes csv dot turtle") {
			_, body := server.Query(t, query, "format="+format)
			all.WriteString(body)
		}
	}
	return all.String()
}

func TestANameBehindPrivatePredicatesIsHidden(t *testing.T) {
	server := alone(t, "B1 supplier Acme; Acme supplier AcmeMine; B1 supplier Open; Open colour Red; supplier private true", nil)
	if told := everything(t, server, "B1/supplier", "B1/.", "B1/.+", "Acm", "MATCH ALL p = (B1)-[]->(?x)"); strings.Contains(told, "Acme") || !strings.Contains(told, "Red") {
		t.Errorf("it tells\n%s", told)
	}
	if answer := server.Ask(t, "B1/supplier"); len(answer.Warnings) != 1 || !slices.Equal(answer.Matches, []rdf.Term{sketch.Name("Open")}) {
		t.Errorf("got %+v", answer)
	}
	for _, query := range []string{"%s/^supplier", "%s", "B1[supplier = %s]"} {
		_, right := server.Query(t, fmt.Sprintf(query, "Acme"))
		_, wrong := server.Query(t, fmt.Sprintf(query, "Acne"))
		if strings.ReplaceAll(right, "Acme", "Acne") != wrong {
			t.Errorf("%s tells a right guess\n%s\nfrom a wrong one\n%s", query, right, wrong)
		}
	}
	if list, err := server.Node.Guard.Names.Current(t.Context(), false); err != nil || list.Has(names.Of(sketch.Name("Acme"))) || !list.Has(names.Of(sketch.Name("Open"))) {
		t.Errorf("a partner is told of the wrong names: %v", err)
	}
	report, err := server.Session(t, access.Read|access.Private).Check(t.Context())
	if err != nil || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "supplier leads to the public name minecraft:Open:") {
		t.Errorf("the check warns %q, %v", report.Warnings, err)
	}
}

func TestAPrefixOfPrivateNamesIsHidden(t *testing.T) {
	prefixes := rdf.Prefixes{"acme": "urn:acme:", "words": "urn:words:", "spare": "urn:spare:"}
	server := alone(t, "B1 <urn:words:from> <urn:acme:ore>; <urn:acme:ore> private true; B1 <urn:words:colour> Red; <urn:words:from> private true", prefixes)
	told := everything(t, server, "B1/.", "B1/words:from")
	if strings.Contains(told, "acme") || !strings.Contains(told, "urn:words:") || !strings.Contains(told, "urn:spare:") {
		t.Errorf("it tells\n%s", told)
	}
}

func TestHiddenPrefixesFollowWrites(t *testing.T) {
	disk := storetest.OpenDisk(t, sketch.Triples("S p X")).(*store.Disk)
	followers := source.NewFollowers(disk)
	defer followers.Close()
	filter := privacy.NewPrefixFilter(followers, rdf.Prefixes{"acme": "urn:acme:"}, slog.Default())
	for _, step := range []struct {
		add, remove string
		shown       bool
	}{
		{add: "S p Y", shown: true},
		{add: "S p <urn:acme:a>; <urn:acme:a> a Secret; Secret private true"},
		{add: "S p <urn:acme:b>", shown: true},
		{add: "<urn:acme:b> a Secret"},
		{add: "S <urn:acme:p> 1", shown: true},
		{remove: "S <urn:acme:p> 1"},
		{remove: "<urn:acme:a> a Secret", shown: true},
	} {
		storetest.Change(t, disk, sketch.Triples(step.add), sketch.Triples(step.remove))
		public, err := filter.Public(t.Context(), sourcetest.Now(t, disk))
		if err != nil || (public["acme"] != "") != step.shown {
			t.Fatalf("after %+v: %v, %v", step, slices.Collect(maps.Keys(public)), err)
		}
	}
}

func TestAStepBackWarnsOfPrivateNodesWhateverTheNode(t *testing.T) {
	data := nettest.Data{
		"customer": sketch.Triples(`Bike from Bolt; Bolt => B; B hasIP "b"; Bolt private true`),
		"b":        sketch.Triples(`Bolt from Wire; Nail from Rod; C hasIP "customer"`),
	}
	for _, ties := range []nettest.Ties{nil, {"b": {"customer"}, "customer": {"b"}}} {
		b := nettest.Start(t, data, nettest.Options{Partners: ties})["b"]
		for _, query := range []string{"Wire/^from+", "Rod/^from+"} {
			if answer := b.Ask(t, query); len(answer.Matches) != 1 || !strings.Contains(fmt.Sprint(answer.Warnings), "customer keeps some nodes private") {
				t.Errorf("%s with the partners %v: %+v", query, ties, answer)
			}
		}
	}
}
