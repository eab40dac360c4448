package spdx3_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/ingest/spdx3"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
)

const (
	a = `{"type": "software_Package", "spdxId": "urn:x:a", "name": "a"}`
	b = `{"type": "software_Package", "spdxId": "urn:x:b", "name": "b",
		"externalIdentifier": [{"externalIdentifierType": "packageUrl", "identifier": "pkg:npm/b@1"}]}`
)

func document(elements ...string) string {
	return `{"@context": ["https://spdx.org/rdf/3.0.1/spdx-context.jsonld", {"x": "urn:x:"}], "@graph": [` + strings.Join(elements, ",\n") + `]}`
}

func fromA(kind, rest string) string {
	return `{"type": "Relationship", "from": "x:a", "relationshipType": "` + kind + `", ` + rest + `}`
}

func TestSamples(t *testing.T) {
	for _, c := range []struct{ paths, start, want string }{
		// The binary's document refers to the others by their identifiers in SPDX 2.2.
		{"example6/spdx3.0 example6/spdx2.2/example6-src.spdx example6/spdx2.2/example6-lib.spdx", "hello-go-bin", "[./Makefile ./hello ./hello.go go.fmt hello-go-bin]"},
		{"example7/spdx3.0", "hello", "[go golang.org/x/text rsc.io/quote]"},
		{"example11/spdx3.0", "hello-server", "[hello-server-src hyper pretty_env_logger tokio]"},
	} {
		var paths []string
		for path := range strings.FieldsSeq(c.paths) {
			paths = append(paths, testenv.Samples(t, "spdx/"+path))
		}
		g := readtest.Files(t, paths...)
		readtest.Equal(t, fmt.Sprint(g.Below(c.start), g.Warnings), c.want+" []")
	}
}

func TestRelationships(t *testing.T) {
	for relationship, want := range map[string]string{
		fromA("dependsOn", `"to": ["urn:x:b"]`):                           "[b] [] [b] 0",
		fromA("contains", `"to": [`+b+`]`):                                "[b] [] [b] 0",
		fromA("generates", `"to": "x:b"`):                                 "[] [a] [a] 0",
		fromA("usesTool", `"to": ["x:b"]`):                                "[] [] [a b] 0",
		fromA("needs", `"to": ["x:b"]`):                                   "[] [] [a b] 1",
		fromA("dependsOn", `"to": ["x:c"]`):                               "[] [] [b] 1",
		fromA("dependsOn", `"to": ["x:b"], "completeness": "incomplete"`): "[b] [] [a b] 0",
		fromA("dependsOn", `"to": ["x:b", "NoAssertionElement"]`):         "[b] [] [a b] 0",
		fromA("dependsOn", `"to": ["NoneElement"]`):                       "[] [] [b] 0",
		fromA("dependsOn", `"to": [], "completeness": "complete"`):        "[] [] [b] 0",
		fromA("dependsOn", `"to": [], "completeness": "noAssertion"`):     "[] [] [a b] 0",
	} {
		g := readtest.Texts(t, document(a, b, relationship))
		readtest.Equal(t, fmt.Sprint(relationship, g.Below("a"), g.Below("b"), g.Unknown(), len(g.Warnings)), relationship+want)
	}
}

func TestAnImportLeadsToAPurl(t *testing.T) {
	imports := `{"type": "SpdxDocument", "spdxId": "x:doc", "import": [{"externalSpdxId": "urn:x:b"}]}`
	g := readtest.Texts(t, document(imports, a, fromA("dependsOn", `"to": ["urn:x:b"]`)), document(b))
	readtest.Equal(t, fmt.Sprint(g.Below("a"), g.Warnings, strings.Contains(g.Shape(), `<pkg:npm/b@1> <http://www.w3.org/2000/01/rdf-schema#label> "b"`)), "[b] [] true")
}

func TestBadInput(t *testing.T) {
	readtest.Refuses(t, map[string]string{
		document(strings.Repeat(`{"element": [`, 100) + a + strings.Repeat("]}", 100)): "f:1: objects nest more than 100 deep",
		document(a, fromA("contains", `"to": [7]`)):                                    "f:2: item 2 of @graph: ",
		document(`{"type": "software_File", "name": "c"}`):                             `f: the software_File "c" has no spdxId`,
		document(`{"spdxId": "x:r", "relationshipType": "contains", "to": ["x:a"]}`):   `f: the relationship "x:r" must have one "from"`,
	})
}

func FuzzRead(f *testing.F) {
	readtest.Fuzz(f, spdx3.Format.Read, document(a, fromA("contains", `"to": [`+b+`]`), `{"type": "SpdxDocument", "spdxId": "_:d", "rootElement": ["x:a"]}`))
}
