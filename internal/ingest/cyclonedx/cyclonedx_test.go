package cyclonedx_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest/cyclonedx"
	"pets/internal/rdf"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
)

const (
	serial = "3e671687-395b-41f5-a30f-a58921a69b79"
	app    = `"metadata": {"component": {"bom-ref": "app", "name": "app"}}`
	inXML  = `<bom xmlns="http://cyclonedx.org/schema/bom/1.6">`

	supplier = `{"bomFormat": "CycloneDX", "serialNumber": "urn:uuid:` + serial + `", "version": 2,
	"metadata": {"component": {"bom-ref": "fw", "name": "firmware", "purl": "pkg:generic/fw@1"}},
	"components": [{"bom-ref": "tls lib", "name": "tls", "purl": "pkg:generic/tls@3"},
		{"bom-ref": "pkg:npm/%40a/ui@1", "name": "ui", "purl": "pkg:npm/@a/ui@1"}, {"bom-ref": "z", "name": "zlib"}],
	"dependencies": [{"ref": "fw", "dependsOn": ["tls lib", "pkg:npm/%40a/ui@1"]}, {"ref": "tls lib", "dependsOn": ["z"]}]}`

	nestedXML = inXML + `<metadata><component bom-ref="app"><name>app</name></component></metadata>
	<components><component bom-ref="a"><name>a</name><purl>
		pkg:npm/a@1
	</purl></component><component bom-ref="b"><name>b</name></component></components>
	<dependencies><dependency ref="app"><dependency ref="a"><dependency ref="b"/></dependency></dependency></dependencies></bom>`
)

func bom(members ...string) string {
	return `{"bomFormat": "CycloneDX", "specVersion": "1.9", ` + strings.Join(members, ",\n") + `}`
}

func TestSamples(t *testing.T) {
	file := func(name string) readtest.Graph { return readtest.Files(t, testenv.Samples(t, "cyclonedx/"+name)) }
	laravel := file("laravel.json")
	if below := laravel.Below("cyclonedx/cyclonedx-php-composer-demo"); len(below) != 62 || len(laravel.Unknown()) > 0 {
		t.Errorf("%d components, want 62; unknown: %v", len(below), laravel.Unknown())
	}
	readtest.Equal(t, file("laravel.xml").Shape(), laravel.Shape())
	flat := file("no-graph.json")
	if below, unknown := flat.Below("lhc-vdm-editor"), flat.Unknown(); len(below) == 0 || len(unknown) != len(below)+1 {
		t.Errorf("%d components, %d unknown: want the root and all of them unknown", len(below), len(unknown))
	}
	if board := file("hardware.json"); len(board.Below("uk.ac.cam.cl/pcie-sata-adaptor-board")) != 6 || !strings.Contains(board.Shape(), `quantity> "8"`) {
		t.Error(board.Shape())
	}
	if all := file(""); len(all.Warnings) > 0 {
		t.Error(all.Warnings)
	}
}

func TestWhatGoesIntoTheRoot(t *testing.T) {
	const ab = `"components": [{"bom-ref": "a", "name": "a"}, {"bom-ref": "b", "name": "b"}]`
	const listed = `"dependencies": [{"ref": "app", "dependsOn": ["a"]}, {"ref": "a", "dependsOn": ["b"]}, {"ref": "b"}]`
	for _, c := range []struct{ text, below, unknown string }{
		{bom(app, ab, listed), "[a b]", "[]"},
		{bom(app, ab), "[a b]", "[a app b]"},
		{bom(app, ab, `"dependencies": [{"ref": "a", "dependsOn": ["b"]}, {"ref": "b", "dependsOn": ["a"]}]`), "[a b]", "[app]"},
		{bom(app, ab, listed, `"compositions": [{"aggregate": "unknown", "dependencies": ["b"]}, {"aggregate": "complete", "assemblies": ["a"]}]`), "[a b]", "[b]"},
		{bom(app, ab, listed, `"compositions": [{"aggregate": "incomplete_first_party_only"}]`), "[a b]", "[app]"},
		{bom(app, `"components": [{"name": "a", "components": [{"name": "b"}]}, {"name": "c", "scope": "excluded"}]`), "[a b]", "[a app b c]"},
		{bom(app, `"services": [{"bom-ref": "s", "name": "s"}]`, `"dependencies": [{"ref": "app", "dependsOn": ["s"]}]`), "[s]", "[s]"},
		{`{` + ab + `, "x": "` + strings.Repeat(" ", 20_000) + `", ` + app + `, "bomFormat": "CycloneDX"}`, "[a b]", "[a app b]"},
		{nestedXML, "[a b]", "[b]"},
	} {
		g := readtest.Texts(t, c.text)
		readtest.Equal(t, fmt.Sprint(g.Below("app"), g.Unknown(), g.Warnings), c.below+" "+c.unknown+" []")
	}
}

func TestBOMLinksJoinDocuments(t *testing.T) {
	for fragment, want := range map[string]string{
		"":                     "[SBOM: firmware firmware tls ui zlib]",
		"#tls%20lib":           "[tls zlib]",
		"#z":                   "[zlib]",
		"#pkg:npm/%2540a/ui@1": "[ui]",
	} {
		link := `"urn:cdx:` + strings.ToUpper(serial) + "/2" + fragment + `"`
		for _, customer := range []string{
			bom(app, `"dependencies": [{"ref": "app", "dependsOn": [`+link+`]}]`),
			bom(`"components": [{"name": "app", "externalReferences": [{"type": "bom", "url": ` + link + `}]}]`),
		} {
			readtest.Equal(t, fmt.Sprint(readtest.Texts(t, customer, supplier).Below("app")), want)
			if alone := readtest.Texts(t, customer).Shape(); !strings.Contains(alone, "inputsUnknown") {
				t.Errorf("without the other document, nothing is unknown:\n%s", alone)
			}
		}
	}
}

func TestNames(t *testing.T) {
	withPurl := func(purl string) readtest.Graph {
		return readtest.Texts(t, bom(`"components": [{"name": "x", "purl": "`+purl+`"}]`))
	}
	readtest.Equal(t, string(withPurl("PKG:PyPI/Django_Rest@1+2?b=1&A=2").Triples[0].S), "<pkg:pypi/django-rest@1%2B2?a=2&b=1>")
	if invalid := withPurl("npm/x"); len(invalid.Warnings) != 1 || !strings.HasPrefix(invalid.Triples[0].S.Value(), "urn:pets:sbom:") {
		t.Error(invalid)
	}
	one := readtest.Texts(t, bom(app, `"components": [{"name": "a"}]`))
	another := readtest.Texts(t, bom(app, `"components": [{"name": "b"}]`))
	if slices.ContainsFunc(one.Triples, func(triple rdf.Triple) bool { return slices.Contains(another.Triples, triple) }) {
		t.Error("two documents with no serial number share a name")
	}
}

func TestManyWarningsAreCounted(t *testing.T) {
	g := readtest.Texts(t, bom(app, `"dependencies": [{"ref": "app", "dependsOn": ["1", "2", "3", "4", "5", "6", "7"]}]`))
	readtest.Equal(t, strings.Join(g.Warnings[4:], "; "), `f: "5" is referred to, but no component has that bom-ref; f: and 2 more warnings like these`)
}

func TestBadInput(t *testing.T) {
	readtest.Refuses(t, map[string]string{
		bom(app, `"components": [{},`+"\n"+`{"name": 7}]`): `f:3: item 2 of components: "components.name" cannot be a JSON number`,
		bom(app, `"components": [,]`):                      "f:2: the JSON is not well formed",
		bom(app, app):                                      `f:2: the key "metadata" stands twice`,
		bom(app, "\"x\": \"\xE5\""):                        "f:2: this is not UTF-8",
		bom(`"dependencies": [{"dependsOn": ["a"]}]`):      "f: item 1 of dependencies has an empty ref",
		bom(`"components": [{"bom-ref": "a", "purl": "pkg:npm/a"}, {"bom-ref": "a", "purl": "pkg:npm/b"}]`): "f: the identifier",
		inXML + "\n<components></bom>":        "f:2: the XML is not well formed",
		inXML + "</bom>\n" + inXML + "</bom>": "f:2: an element follows </bom>",
	})
}

func FuzzJSON(f *testing.F) { readtest.Fuzz(f, cyclonedx.JSON.Read, supplier) }
func FuzzXML(f *testing.F)  { readtest.Fuzz(f, cyclonedx.XML.Read, nestedXML) }
