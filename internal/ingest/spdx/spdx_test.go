package spdx_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/ingest/spdx"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
)

const (
	header = `# a comment
SPDXVersion: SPDX-2.3
SPDXID: SPDXRef-DOCUMENT
Creator: Tool: none
DocumentNamespace: https://shop.example/sbom
ExternalDocumentRef: DocumentRef-lib https://lib.example/sbom SHA1: 00
`
	twoPackages = header + "PackageName: a\nSPDXID: SPDXRef-a\nPackageName: b\nSPDXID: SPDXRef-b\n"

	inYAML = `spdxVersion: SPDX-2.3
name: a
documentNamespace: https://shop.example/sbom
packages:
- &first {SPDXID: SPDXRef-a, name: 007, versionInfo: 1.10, filesAnalyzed: false}
- {<<: *first, SPDXID: SPDXRef-b}
`

	library = `{"spdxVersion": "SPDX-2.2", "SPDXID": "SPDXRef-DOCUMENT", "name": "lib", "documentNamespace": "https://lib.example/sbom",
	"documentDescribes": ["SPDXRef-tls"], "files": [{"SPDXID": "SPDXRef-f", "fileName": "tls.c"}],
	"packages": [{"SPDXID": "SPDXRef-tls", "name": "tls", "hasFiles": ["SPDXRef-f"],
		"externalRefs": [{"referenceCategory": "PACKAGE_MANAGER", "referenceType": "purl", "referenceLocator": "pkg:generic/tls@3"}]}]}`
)

func TestSamples(t *testing.T) {
	for _, c := range []struct{ folder, start, want string }{
		{"example6/spdx2.2", "hello-go-bin", "[./Makefile ./hello ./hello.go go.fmt hello-go-bin]"},
		{"example7/spdx2.2", "hello", "[golang.org/x/text rsc.io/quote rsc.io/sampler]"},
		{"example11/spdx2.3", "hello-server", "[hello-server-src hyper pretty_env_logger tokio]"},
	} {
		g := readtest.Files(t, testenv.Samples(t, "spdx/"+c.folder))
		readtest.Equal(t, fmt.Sprint(g.Below(c.start), g.Warnings), c.want+" []")
	}
}

func TestRelationships(t *testing.T) {
	for want, relationships := range map[string]string{
		"[b] [] [b]":  "CONTAINS DEPENDS_ON STATIC_LINK DYNAMIC_LINK HAS_PREREQUISITE GENERATED_FROM COPY_OF",
		"[] [a] [a]":  "CONTAINED_BY DEPENDENCY_OF BUILD_DEPENDENCY_OF DEV_DEPENDENCY_OF OPTIONAL_DEPENDENCY_OF PROVIDED_DEPENDENCY_OF RUNTIME_DEPENDENCY_OF TEST_DEPENDENCY_OF PREREQUISITE_FOR GENERATES OPTIONAL_COMPONENT_OF PACKAGE_OF DATA_FILE_OF FILE_ADDED PATCH_APPLIED EXPANDED_FROM_ARCHIVE",
		"[] [] [a b]": "BUILD_TOOL_OF VARIANT_OF PATCH_FOR FILE_DELETED OTHER",
	} {
		for kind := range strings.FieldsSeq(relationships) {
			g := readtest.Texts(t, twoPackages+"Relationship: SPDXRef-a "+kind+" SPDXRef-b")
			readtest.Equal(t, fmt.Sprint(kind, g.Below("a"), g.Below("b"), g.Unknown(), g.Warnings), kind+want+" []")
		}
	}
}

func TestWhatIsKnown(t *testing.T) {
	for relationships, want := range map[string]string{
		"SPDXRef-a DEPENDS_ON NONE":    "[b] 0",
		"SPDXRef-a DEPENDENCY_OF NONE": "[a b] 0",
		"SPDXRef-a CONTAINS SPDXRef-b\nRelationship: SPDXRef-a DEPENDS_ON NOASSERTION": "[a b] 0",
		"SPDXRef-a DEPENDS SPDXRef-b":    "[a b] 1",
		"SPDXRef-a DEPENDS_ON SPDXRef-c": "[b] 1",
	} {
		g := readtest.Texts(t, twoPackages+"Relationship: "+relationships)
		readtest.Equal(t, fmt.Sprint(g.Unknown(), len(g.Warnings)), want)
	}
}

func TestExternalReferencesJoinDocuments(t *testing.T) {
	for relationship, want := range map[string]string{
		"DEPENDS_ON DocumentRef-lib:SPDXRef-tls":        "[tls tls.c]",
		"CONTAINS DocumentRef-lib:SPDXRef-f":            "[tls.c]",
		"DESCRIBED_BY DocumentRef-lib:SPDXRef-DOCUMENT": "[SBOM: lib tls tls.c]",
	} {
		readtest.Equal(t, fmt.Sprint(readtest.Texts(t, twoPackages+"Relationship: SPDXRef-a "+relationship, library).Below("a")), want)
	}
}

func TestAPurlOfAnotherTypeIsWarnedOf(t *testing.T) {
	g := readtest.Texts(t, strings.Replace(library, `"purl"`, `"npm"`, 1))
	readtest.Equal(t, fmt.Sprint(g.Warnings), `[f: "pkg:generic/tls@3" has the reference type "npm" and not purl, so its package is not found by it]`)
}

func TestYAMLKeepsNumbersAsWritten(t *testing.T) {
	asJSON := `{"spdxVersion": "SPDX-2.3", "name": "a", "documentNamespace": "https://shop.example/sbom", "packages": [
		{"SPDXID": "SPDXRef-a", "name": "007", "versionInfo": "1.10"}, {"SPDXID": "SPDXRef-b", "name": "007", "versionInfo": "1.10"}]}`
	readtest.Equal(t, readtest.Texts(t, inYAML).Shape(), readtest.Texts(t, asJSON).Shape())
}

func TestRDFKeepsItsTriplesAndGivesLinksOnce(t *testing.T) {
	g := readtest.Texts(t, `@prefix s: <http://spdx.org/rdf/terms#> .
		<https://shop.example/sbom#SPDXRef-a> a s:Package ; s:name "a" ; s:relationship
			[s:relationshipType s:relationshipType_dependsOn ; s:relatedSpdxElement <https://lib.example/sbom#SPDXRef-tls>, s:noassertion] .
		[] a s:Package ; s:name "b" ; s:relationship
			[s:relationshipType s:relationshipType_runtimeDependencyOf ; s:relatedSpdxElement <https://shop.example/sbom#SPDXRef-a>] .`)
	var backup strings.Builder
	for _, triple := range g.Triples {
		fmt.Fprintln(&backup, triple)
	}
	readtest.Equal(t, fmt.Sprint(g.Unknown(), g.Warnings, strings.Count(backup.String(), "spdx.org/rdf/terms#name>")), "[a b] [] 2")
	restored := readtest.Texts(t, backup.String())
	readtest.Equal(t, fmt.Sprint(len(restored.Triples)), fmt.Sprint(len(g.Triples)))
	readtest.Equal(t, fmt.Sprint(readtest.Texts(t, backup.String(), library).Below("a")), "[b tls tls.c]")
}

func TestBadInput(t *testing.T) {
	readtest.Refuses(t, map[string]string{
		twoPackages + "PackageComment: <text>a\nb</text>\nColour: x\nPackageComment: <text>\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n</text>": "f:13: received unknown tag Colour",
		twoPackages + "PackageComment: <text>a\nb":                              "f:11: <text> is never closed",
		twoPackages + "PackageComment: " + strings.Repeat("a", 70_000) + "\n\n": "f:11: a line may have at most 64 KB",
		twoPackages + header: "f:12: a second document starts here",
		twoPackages + "Relationship: SPDXRef-a CONTAINS DocumentRef-x:SPDXRef-b": "f: the relationship SPDXRef-a CONTAINS DocumentRef-x:SPDXRef-b: no external document",
		`{"spdxVersion": "SPDX-2.3", "packages": [` + "\n" + `{"SPDXID": "a"}]}`: "f:2: item 1 of packages: failed to parse ElementID: a",
		`{"spdxVersion": "SPDX-2.3", "packages": [null]}`:                        "f:1: item 1 of packages: a value is missing",
		`{"spdxVersion": "SPDX-2.3", "packages": [{"name": "a"}]}`:               `f: the package, file or snippet "a" has no SPDXID`,
		inYAML + "---\n" + inYAML:                                                "f:7: a second document starts here",
		inYAML + "name: b\n":                                                     "f: yaml: unmarshal errors:\n  line 7: mapping key \"name\" already defined",
		inYAML + "- {SPDXID: b}\n":                                               "f: item 3 of packages: failed to parse ElementID: b",
		`{"spdxVersion": "SPDX-1.2"}`:                                            "f: the SPDX version is",
	})
}

func FuzzJSON(f *testing.F) { readtest.Fuzz(f, spdx.JSON.Read, library) }
func FuzzYAML(f *testing.F) { readtest.Fuzz(f, spdx.YAML.Read, inYAML) }
func FuzzTagValue(f *testing.F) {
	readtest.Fuzz(f, spdx.TagValue.Read, twoPackages+"FileName: f\nSPDXID: SPDXRef-f\nSnippetSPDXID: SPDXRef-s\nRelationship: SPDXRef-a CONTAINS DocumentRef-lib:SPDXRef-b")
}
