package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestABOMLinkLeadsToAPurlOnAnotherServer(t *testing.T) {
	const serial = "3e671687-395b-41f5-a30f-a58921a69b79"
	const link = "urn:cdx:" + serial + "/1#tls"
	supplier := serveInBackground(t, "--name", "supplier", "--data", writeFile(t, "tls.json", `{"bomFormat": "CycloneDX",
		"serialNumber": "urn:uuid:`+serial+`", "metadata": {"component": {"bom-ref": "tls", "purl": "pkg:generic/tls@3"}},
		"components": [{"purl": "pkg:generic/zlib@1"}]}`))
	pointer := writeFile(t, "pointer.ttl", `<`+link+`> <http://example.org/NodeOntology#pointsToServer> <urn:supplier>.
		<urn:supplier> <http://example.org/NodeOntology#hasIP> "`+supplier+`".`)
	bom := writeFile(t, "shop.xml", `<bom xmlns="http://cyclonedx.org/schema/bom/1.5">
		<metadata><component bom-ref="shop"><purl>pkg:npm/shop@2</purl></component></metadata>
		<dependencies><dependency ref="shop"><dependency ref="`+link+`"/></dependency></dependencies></bom>`)
	customer := serveInBackground(t, "--name", "shop", "--data", bom, "--data", pointer)

	parts := endsOf(t, "<pkg:npm/shop@2>/trace:madeFrom+", "pkg:", "--server", customer)
	if slices.Sort(parts); !slices.Equal(parts, []string{"<pkg:generic/tls@3>", "<pkg:generic/zlib@1>"}) {
		t.Errorf("the shop is made of %v", parts)
	}
}

// sbomRows runs a report on files of testdata/sboms. It gives each row's label, with a ? if it is uncertain.
func sbomRows(t *testing.T, files, call string) string {
	t.Helper()
	args := append(strings.Fields(call), "--format", "json")
	for file := range strings.FieldsSeq(files) {
		args = append(args, "--data", filepath.Join("testdata", "sboms", file))
	}
	status, out, errs := pets(t, args...)
	var report struct {
		Rows []struct {
			Label     string
			Uncertain bool
			Notes     []string
		}
	}
	if err := json.Unmarshal([]byte(out), &report); err != nil || status != exitComplete {
		t.Fatalf("%s: status %d, %v: %s", call, status, err, errs)
	}
	var labels []string
	for _, row := range report.Rows {
		if slices.ContainsFunc(row.Notes, func(note string) bool { return strings.HasPrefix(note, "may hold it: ") }) != row.Uncertain {
			t.Errorf("%s: the notes and the mark of %v disagree", call, row)
		}
		labels = append(labels, row.Label+map[bool]string{true: "?"}[row.Uncertain])
	}
	slices.Sort(labels)
	return strings.Join(labels, " ")
}

func TestReportsOverSBOMs(t *testing.T) {
	const logging = "pkg:maven/org.example/logging"
	for _, c := range []struct{ files, call, want string }{
		{"jar", "recall " + logging + "@2.14.1", "a b logging logging"},
		{"jar", "recall " + logging + "@2.14.1?type=jar --top", "a b"},
		{"jar", "recall <" + logging + "> --top", "a b"},
		{"jar", "recall " + logging + " --versions >=2.0-beta9,<2.15 --top", "a b"},
		{"jar", "recall " + logging + " --versions >=2.15", ""},
		{"jar", "recall " + logging + "@2.14.1?classifier=sources --top", "a? b?"},
		{"jar/b.json", "trace " + logging + "@2.14.1", "logging"},
		{"case", "recall pkg:hex/jason@1.0.0 --top", "a b"},
		{"case", "recall pkg:nuget/Foo.Bar@1.0.0 --top", "a b"},
		{"case", "recall pkg:pypi/Zope_Interface@5 --top", "a b"},
		{"case", "recall zope.interface --top", "a b"},
		{"resolved", "recall pkg:npm/qs@1", "old qs web"},
		{"resolved", "recall pkg:npm/qs --versions <2 --top", "old"},
		{"resolved", "recall pkg:npm/qs --top", "fixed old"},
		{"resolved", "trace pkg:npm/fixed@1", "fixed qs web"},
		{"resolved", "trace pkg:npm/web@1", "qs qs web"},
		{"spdxforms", "recall " + logging + "@2.14.1", "a b c logging"},
		{"spdx3-dist.json", "recall pkg:generic/lib@1", "image lib librpm"},

		{"tools", "recall --top pkg:deb/debian/libpress1@1:3.1.4-2", "kiosk-image till-image"},
		{"tools", "recall --top pkg:deb/debian/libpress1@1:3.1.4-2?arch=amd64&distro=debian-12", "kiosk-image? till-image"},
		{"tools", "recall --top pkg:golang/stdlib --versions <1.21.4", "kiosk-image till-image"},
		{"tools", "recall --top pkg:nuget/Example.Json@13.0.1", "portal till-image"},
		{"tools", "recall --top pkg:maven/org.example/scribe@2.14.1", "till-image"}, // by the SBOM of ledger-core?type=jar
		{"tools", "recall --top pkg:maven/org.example/scribe@2.17.0", "org.example/billing"},
		{"tools", "recall --top pkg:npm/slate --versions <4.17.21", "portal? shop till-image? wiki"},
		{"tools", "recall --top pkg:npm/slate@4.17.21", "blog portal? till-image?"},
		{"tools", "recall --top pkg:pypi/ink-well@1.10", "portal? scale"},
		{"tools", "recall --top pkg:cargo/coil pkg:generic/glow pkg:npm/quill pkg:nuget/Example.Valve", "intranet meter oven pump"},
		{"tools", "recall --top pkg:golang/example.com/moor/dock@v20.10.7%2Bincompatible", "example.com/relay"},
		{"tools", "recall --top pkg:golang/example.com/Moor/dock --versions <20.10.9", "example.com/relay"},
		{"tools", "recall --top pkg:golang/example.com/x/mesh --versions <0.17.0", "example.com/relay?"}, // a commit has no place among releases
		{"tools", "recall --top pkg:rpm/redhat/seal --versions <1:3.0.7-25.el9_3", "gate"},
		{"tools", "recall --top pkg:rpm/redhat/seal --versions <1:3.0.7-9", ""},
		{"tools", "recall --top pkg:rpm/redhat/seal-libs@1:3.0.7-18.el9_2", "gate"},
	} {
		if got := sbomRows(t, c.files, c.call); got != c.want {
			t.Errorf("%s on %s\n got %s\nwant %s", c.call, c.files, got, c.want)
		}
	}
}

func TestAPastedListOfPurlsLosesNone(t *testing.T) {
	for _, list := range []string{"pkg:npm/old?a=1\npkg:npm/fixed", "pkg:npm/old, pkg:npm/fixed;", "old\tpkg:npm/fixed", "pkg:npm/old#lib, fixed", "<pkg:npm/old> <pkg:npm/fixed>"} {
		if got := reportOf(t, "recall", list, "--data", "testdata/sboms/resolved"); len(got.Rows) != 2 || !got.Complete {
			t.Errorf("%q gives %q", list, got.lines())
		}
	}
}

func TestASerialHoldsOnlyWhatTheSBOMOfItsLotLists(t *testing.T) {
	const s1 = product + "(21)S1"
	data := []string{"--data", "testdata/sboms/resolved", "--data", eventsFile(t, making(lotL7, "pkg:npm/old@1"), commissioning(s1, "L7"))}
	sameLines(t, reportOf(t, append(data, "trace", s1)...).lines(), lotL7, s1, "pkg:npm/old@1", "pkg:npm/qs@1", "pkg:npm/web@1")
	sameLines(t, reportOf(t, append(data, "recall", "pkg:npm/qs@1")...).lines(), lotL7, s1, "pkg:npm/old@1", "pkg:npm/qs@1", "pkg:npm/web@1")
	sameLines(t, reportOf(t, append(data, "recall", "pkg:npm/qs@2")...).lines(), "pkg:npm/fixed@1", "pkg:npm/qs@2", "pkg:npm/web@1")
}

func TestWhatARecallOfPackagesRefuses(t *testing.T) {
	for call, want := range map[string]int{
		"recall pkg:npm/qs@3":               exitFailed,
		"recall pkg:npm/qs --versions ^1.2": exitWrongCall,
		"recall SPDXRef-b --versions <2":    exitFailed,
		"trace pkg:npm/qs":                  exitFailed,
	} {
		status, out, _ := pets(t, append(strings.Fields(call), "--data", "testdata/sboms/resolved", "--data", "testdata/sboms/spdxforms")...)
		if status != want || out != "" {
			t.Errorf("%s: status %d, want %d\n%s", call, status, want, out)
		}
	}
}

func TestVersionsAndTopReachAServer(t *testing.T) {
	server := serveInBackground(t, "--data", "testdata/sboms/resolved")
	if got := sbomRows(t, "", "recall pkg:npm/qs --versions >1 --top --server "+server); got != "fixed" {
		t.Errorf("got %s", got)
	}
}

func TestAPathQueryFollowsTheLinksOfAllSBOMs(t *testing.T) {
	parts := endsOf(t, "<pkg:npm/fixed@1>/trace:madeFrom+", "pkg:", "--data", "testdata/sboms/resolved")
	if slices.Sort(parts); !slices.Equal(parts, []string{"<pkg:npm/qs@1>", "<pkg:npm/qs@2>", "<pkg:npm/web@1>"}) {
		t.Errorf("got %v", parts)
	}
}

func TestNoAssertionOfCompletenessLeavesInputsUnknown(t *testing.T) {
	_, tree, _ := pets(t, "trace", "--data", "testdata/sboms/spdx3-noassertion.json", "app")
	if first, _, _ := strings.Cut(tree, "\n"); !strings.HasSuffix(first, "(its inputs are not known)") {
		t.Errorf("got\n%s", tree)
	}
}

func TestAFolderGivesItsSBOMsAndNotItsSettings(t *testing.T) {
	sbom, err := os.ReadFile("testdata/sboms/spdxforms/b.spdx.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"b.yml", "b.spdx.txt", "sbom"} {
		folder := filepath.Dir(writeFile(t, name, string(sbom)))
		if err := os.WriteFile(filepath.Join(folder, "build.yaml"), []byte("steps: [spdx]\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if status, tree, errs := pets(t, "recall", "--data", folder, "logging"); status != exitComplete || errs != "" || !strings.Contains(tree, "2 things") {
			t.Errorf("%s: status %d\n%s%s", name, status, tree, errs)
		}
	}
}
