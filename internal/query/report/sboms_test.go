package report_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

// bom is an SBOM of npm packages. One that is no key of inputs has unknown inputs.
type bom struct {
	product string
	inputs  map[string][]string
}

// bomOf reads "product@1 a@1 b@1; a@1 c@2; b@1".
func bomOf(text string) bom {
	b := bom{strings.Fields(text)[0], map[string][]string{}}
	for line := range strings.SplitSeq(text, ";") {
		b.inputs[strings.Fields(line)[0]] = strings.Fields(line)[1:]
	}
	return b
}

func (b bom) triples(t testing.TB) []rdf.Triple {
	component := func(name string) map[string]string {
		return map[string]string{"bom-ref": name, "name": strings.Split(name, "@")[0], "purl": "pkg:npm/" + name}
	}
	var components, dependencies []any
	for _, name := range slices.Sorted(maps.Keys(b.inputs)) {
		dependencies = append(dependencies, map[string]any{"ref": name, "dependsOn": b.inputs[name]})
		for _, part := range b.inputs[name] {
			components = append(components, component(part))
		}
	}
	text, err := json.Marshal(map[string]any{
		"bomFormat": "CycloneDX", "metadata": map[string]any{"component": component(b.product)}, "components": components, "dependencies": dependencies,
	})
	if err != nil {
		t.Fatal(err)
	}
	return readtest.Texts(t, string(text)).Triples
}

func sboms(t testing.TB, texts ...string) (triples []rdf.Triple) {
	for _, text := range texts {
		triples = append(triples, bomOf(text).triples(t)...)
	}
	return triples
}

// asReleased leaves the triples that earlier releases stored.
func asReleased(triples []rdf.Triple) []rdf.Triple {
	return slices.DeleteFunc(triples, func(triple rdf.Triple) bool {
		return slices.Contains([]rdf.Term{rdf.ListedIn, rdf.Lists, rdf.OfPackage, rdf.SameRelease}, triple.P)
	})
}

// codes lists the rows, with a ? after those that are uncertain.
func (a answer) codes() string {
	var codes []string
	for _, row := range a.Rows {
		codes = append(codes, strings.TrimPrefix(row.Code, "pkg:npm/")+map[bool]string{true: "?"}[row.Uncertain])
	}
	slices.Sort(codes)
	return strings.Join(codes, " ")
}

const (
	oldProduct   = "old@1 web@1; web@1 qs@1; qs@1"
	fixedProduct = "fixed@1 web@1; web@1 qs@2; qs@2"
)

var bothWays = nettest.Ties{"a": {"b"}, "b": {"a"}}

func TestWhoseSBOMCounts(t *testing.T) {
	device := nettest.Turtle(t, `:Kiosk trace:madeFrom <pkg:npm/fixed@1> . :Till trace:madeFrom <pkg:npm/old@1> . :Scale trace:madeFrom <pkg:npm/web@1> .`)
	for name, c := range map[string]struct {
		others []rdf.Triple
		want   string
	}{
		"its own":                      {sboms(t, fixedProduct), ""},
		"no library of another":        {sboms(t, "fixed@1 mid@1; mid@1 web@1; web@1 qs@2"), ""},
		"a component's own":            {sboms(t, fixedProduct, "web@1 qs@1"), "fixed@1"},
		"under another spelling":       {sboms(t, "suite@1 OLD@1; OLD@1"), "OLD@1 suite@1"},
		"of what may be another build": {sboms(t, "suite@1 tool@1; tool@1", "tool@1?arch=arm qs@1"), "suite@1? tool@1? tool@1?arch=arm"},
		"not of another build":         {sboms(t, "suite@1 tool@1?arch=x86; tool@1?arch=x86", "tool@1?arch=arm qs@1"), "tool@1?arch=arm"},
		"any, for unknown inputs":      {sboms(t, "flat@1 web@1"), "flat@1?"},
		"as a holder resolves it":      {sboms(t, fixedProduct, "suite@1 fixed@1; fixed@1 qs@1"), "fixed@1? suite@1"},
		"links of other data":          {slices.Concat(sboms(t, fixedProduct), device), "Scale? Till"},
		"all, for what was released":   {asReleased(sboms(t, fixedProduct)), "fixed@1?"},
	} {
		want := append(strings.Fields(c.want), "old@1", "qs@1", "web@1")
		slices.Sort(want)
		for _, network := range []nettest.Network{
			nettest.Start(t, nettest.Data{"a": slices.Concat(sboms(t, oldProduct), c.others)}, nettest.Options{}),
			nettest.Start(t, nettest.Data{"a": sboms(t, oldProduct), "b": c.others}, nettest.Options{Partners: bothWays}),
		} {
			got := ask(t, network["a"], "recall", "pkg:npm/qs@1")
			equal(t, fmt.Sprintf("%s, on %d", name, len(network)), fmt.Sprint(got.codes(), " ", got.Complete), strings.Join(want, " ")+" true")
		}
	}
}

func TestSBOMsOfPeersThatGiveNoList(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"a": slices.Concat(sboms(t, oldProduct), nettest.Turtle(t, pointing("b"))),
		"b": sboms(t, fixedProduct, "flat@1 web@1", "shop@1 QS@1?x=y; QS@1?x=y"),
	}, nettest.Options{})
	equal(t, "rows", ask(t, network["a"], "recall", "pkg:npm/qs@1", "top=true").codes(), "flat@1? old@1 shop@1")
}

func TestSBOMsThatAReleaseStoredErrWideAndSaySo(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"a": asReleased(sboms(t, oldProduct, "blog@1 Qs@1")), "b": asReleased(sboms(t, fixedProduct, "shop@1 qs@1?x=y")),
	}, nettest.Options{Partners: bothWays})
	got := ask(t, network["a"], "recall", "pkg:npm/qs", "versions=<2", "top")
	equal(t, "rows", got.codes(), "blog@1 fixed@1 old@1 shop@1")
	holds(t, fmt.Sprint(got.Warnings), "not recorded which SBOM gives the inputs of pkg:npm/web@1")
}

func TestSBOMsUnderAGrant(t *testing.T) {
	const links = "^trace:madeFrom, ^trace:contains, trace:event, trace:receiver"
	for steps, c := range map[string]struct{ exact, open, warning string }{
		links: {"fixed@1? old@1 true", "fixed@1? old@1 false", "server b does not show which SBOM lists what"},
		links + ", ^trace:lists, ^trace:sameRelease, ^trace:package": {"old@1 true", "old@1 true", ""},
	} {
		policy, err := access.Parse(fmt.Appendf(nil, `callers: [{name: a, hash: %q, grant: {from: ["<pkg:npm/web@1>"], steps: [%s]}}]`, access.Hash("token"), steps))
		if err != nil {
			t.Fatal(err)
		}
		a := nettest.Start(t, nettest.Data{"a": sboms(t, oldProduct), "b": sboms(t, fixedProduct)}, nettest.Options{
			Partners: bothWays,
			Configure: func(name string, config *node.Config, _ *wire.NetworkConfig) {
				if name == "b" {
					config.Access = policy
				} else {
					config.Partners.List[0].Token = "token"
				}
			},
		})["a"]
		exact, open := ask(t, a, "recall", "pkg:npm/qs@1", "top"), ask(t, a, "recall", "pkg:npm/qs", "versions=<2", "top")
		equal(t, steps, fmt.Sprint(exact.codes(), " ", exact.Complete), c.exact)
		equal(t, steps, fmt.Sprint(open.codes(), " ", open.Complete), c.open)
		holds(t, fmt.Sprint(exact.Warnings), c.warning)
	}
}

func TestAPrivatePackageIsNotGivenAwayByItsOtherNames(t *testing.T) {
	secret, err := rdf.ParsePackage("pkg:npm/secret@1")
	if err != nil {
		t.Fatal(err)
	}
	data := slices.Concat(sboms(t, "shop@1 Secret@1; Secret@1 qs@1; qs@1", fixedProduct), nettest.Turtle(t, `<pkg:npm/Secret@1> nodeOntology:private true .`))
	a := nettest.Start(t, nettest.Data{"a": data}, nettest.Options{})["a"]
	equal(t, "rows", ask(t, a, "recall", "pkg:npm/qs@1").codes(), "qs@1 shop@1")
	_, recalled := get(t, a, "recall", "pkg:npm/secret")
	_, walked := a.Query(t, "<pkg:npm/shop@1>/.*")
	if strings.Contains(recalled, "Secret") || strings.Contains(strings.ToLower(walked), "secret") || strings.Contains(walked, secret.Release().LocalName()) {
		t.Errorf("got\n%s\n%s", recalled, walked)
	}
	if answer := a.Ask(t, string(secret.Release())); !strings.Contains(fmt.Sprint(answer.Warnings), "no server knows") {
		t.Errorf("a guess at its release is confirmed: %v", answer)
	}
}

func TestTopLosesNoRing(t *testing.T) {
	a := start(t, bill("Dough Flour", "Crate Dough", "Pallet Crate", "Crate Pallet", "Bread Dough"))
	equal(t, "rows", ask(t, a, "recall", "Flour", "top=true").labels(), "[Bread Crate Pallet]")
	equal(t, "rows", ask(t, a, "recall", "Bread", "top=true").labels(), "[Bread]")
}

// How far another product's SBOM is followed from a thing whose inputs are unknown.
const (
	notAtAll = iota
	belowIt
	// A link counts for each SBOM that lists both its ends, so no more than that SBOM's things may be added.
	wholly
)

// held is the rule, plainly.
func held(boms []bom, product string, others int) map[string]bool {
	found, seen := map[string]bool{}, map[string]bool{}
	var visit func(name string, within int)
	visit = func(name string, within int) {
		key := fmt.Sprint(name, " ", within)
		if seen[key] {
			return
		}
		found[name], seen[key] = true, true
		var isOpen bool
		if within >= 0 {
			parts, isStated := boms[within].inputs[name]
			for _, part := range parts {
				visit(part, within)
			}
			isOpen = !isStated
		}
		for i, b := range boms {
			if b.product == name || others == belowIt && isOpen && b.lists(name) {
				visit(name, i)
			} else if others == wholly && isOpen && b.lists(name) {
				visit(b.product, i)
			}
		}
	}
	visit(product, -1)
	return found
}

func (b bom) lists(name string) bool {
	return b.product == name || slices.Contains(slices.Concat(slices.Collect(maps.Values(b.inputs))...), name)
}

func TestReportsKeepToEachProductsSBOMs(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(testenv.Seeds(12)) {
		random := rand.New(rand.NewPCG(seed, 25))
		name := func() string { return fmt.Sprintf("p%d@%d", random.IntN(8), random.IntN(2)) }
		var boms []bom
		data := nettest.Data{"a": nil, "b": nil}
		for range 6 {
			b := bom{name(), map[string][]string{}}
			for queue := []string{b.product}; len(queue) > 0; queue = queue[1:] {
				if _, isStated := b.inputs[queue[0]]; !isStated && (len(b.inputs) == 0 || random.IntN(5) > 0) {
					b.inputs[queue[0]] = []string{name(), name()}[:max(0, 2-random.IntN(1+2*len(b.inputs)))]
					queue = append(queue, b.inputs[queue[0]]...)
				}
			}
			server := []string{"a", "b"}[random.IntN(2)]
			boms, data[server] = append(boms, b), append(data[server], b.triples(t)...)
		}
		a := nettest.Start(t, data, nettest.Options{Partners: bothWays})["a"]
		recalls := map[string]answer{}
		for _, b := range boms {
			sure, maybe, atMost := held(boms, b.product, notAtAll), held(boms, b.product, belowIt), held(boms, b.product, wholly)
			trace := ask(t, a, "trace", "pkg:npm/"+b.product)
			// A recall passes through a product where another SBOM gives it other inputs.
			isComponent := slices.ContainsFunc(boms, func(other bom) bool { return other.product != b.product && other.lists(b.product) })
			for _, other := range boms {
				for part := range held(boms, other.product, notAtAll) {
					if recalls[part].Rows == nil {
						recalls[part] = ask(t, a, "recall", "pkg:npm/"+part)
					}
					isRight := func(verdict string, mayDoubt bool) bool {
						return map[string]bool{"holds": sure[part], "may hold": !sure[part] && (atMost[part] || mayDoubt), "no": !maybe[part]}[verdict]
					}
					traced, recalled := trace.verdictOn(part), recalls[part].verdictOn(b.product)
					if counts[traced]++; !isRight(traced, false) || !isRight(recalled, isComponent) {
						t.Fatalf("seed %d: %s and %s: trace %q, recall %q\n%v", seed, b.product, part, traced, recalled, boms)
					}
				}
			}
		}
	}
	if t.Log(counts); len(counts) < 3 {
		t.Error("a verdict never came up")
	}
}

func (a answer) verdictOn(name string) string {
	for _, row := range a.Rows {
		if row.Code == "pkg:npm/"+name {
			return map[bool]string{false: "holds", true: "may hold"}[row.Uncertain]
		}
	}
	return "no"
}
