package report_test

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/readtest"
	"pets/internal/testkit/testenv"
)

// sample is an SBOM as this test reads it, with no code of the product.
type sample struct {
	products []string            // by address
	names    map[string]string   // by address: the purl, or else the address
	parts    map[string][]string // by address
}

func (s *sample) relate(from, kind, to string) {
	switch strings.ToLower(strings.ReplaceAll(kind, "_", "")) {
	case "describes":
		s.products = append(s.products, to)
	case "contains", "dependson", "staticlink", "hasstaticlink", "generatedfrom":
		s.parts[from] = append(s.parts[from], to)
	case "generates", "runtimedependencyof", "hasdistributionartifact":
		s.parts[to] = append(s.parts[to], from)
	}
}

func (s *sample) readCycloneDX(text string, decode func([]byte, any) error) error {
	type component struct {
		Ref  string `json:"bom-ref" xml:"bom-ref,attr"`
		Purl string `xml:"purl"`
	}
	var document struct {
		SerialNumber string
		Metadata     struct {
			Component component `xml:"component"`
		} `xml:"metadata"`
		Components []component `xml:"components>component"`
	}
	err := decode([]byte(text), &document)
	root := document.Metadata.Component
	name := cmp.Or(root.Purl, strings.Replace(document.SerialNumber, "uuid", "cdx", 1)+"/1#"+root.Ref)
	s.products, s.names[name] = []string{name}, name
	for _, c := range document.Components {
		if c.Purl != "" {
			s.parts[name], s.names[c.Purl] = append(s.parts[name], c.Purl), c.Purl
		}
	}
	return err
}

// readSPDX2 takes tags and values, into which the JSON is turned first.
func (s *sample) readSPDX2(text string) {
	namespaces := map[string]string{}
	address := func(id string) string {
		if document, local, isExternal := strings.Cut(id, ":"); isExternal {
			return namespaces[document] + "#" + local
		}
		return namespaces[""] + "#" + id
	}
	var section, lastPackage string
	for line := range strings.Lines(text) {
		tag, value, _ := strings.Cut(line, ":")
		switch words := strings.Fields(value); tag {
		case "DocumentNamespace":
			namespaces[""] = words[0]
		case "ExternalDocumentRef":
			namespaces[words[0]] = words[1]
		case "PackageName", "FileName":
			section = tag
		case "SPDXID":
			if id := address(words[0]); section == "PackageName" {
				lastPackage, s.names[id] = id, id
			} else if section == "FileName" {
				s.relate(lastPackage, "contains", id)
			}
		case "ExternalRef":
			s.names[lastPackage] = words[2]
		case "Relationship":
			s.relate(address(words[0]), words[1], address(words[2]))
		}
	}
}

func asTagValue(text string) (string, error) {
	var d struct {
		DocumentNamespace    string
		DocumentDescribes    []string
		ExternalDocumentRefs []struct{ ExternalDocumentID, SpdxDocument string }
		Packages             []struct {
			SPDXID       string
			ExternalRefs []struct{ ReferenceLocator string }
		}
		Relationships []struct{ SpdxElementID, RelationshipType, RelatedSpdxElement string }
	}
	err := json.Unmarshal([]byte(text), &d)
	lines := []string{"DocumentNamespace: " + d.DocumentNamespace}
	for _, e := range d.ExternalDocumentRefs {
		lines = append(lines, "ExternalDocumentRef: "+e.ExternalDocumentID+" "+e.SpdxDocument)
	}
	for _, p := range d.Packages {
		lines = append(lines, "PackageName: -", "SPDXID: "+p.SPDXID)
		for _, reference := range p.ExternalRefs {
			lines = append(lines, "ExternalRef: - purl "+reference.ReferenceLocator)
		}
	}
	for _, id := range d.DocumentDescribes {
		lines = append(lines, "Relationship: - DESCRIBES "+id)
	}
	for _, r := range d.Relationships {
		lines = append(lines, fmt.Sprint("Relationship: ", r.SpdxElementID, " ", r.RelationshipType, " ", r.RelatedSpdxElement))
	}
	return strings.Join(lines, "\n"), err
}

func (s *sample) readSPDX3(text string) error {
	var document struct {
		Graph []struct {
			Type, SpdxID, From, RelationshipType string
			To, RootElement                      []string
			Purl                                 string `json:"software_packageUrl"`
			ExternalIdentifier                   []struct{ Identifier string }
		} `json:"@graph"`
	}
	err := json.Unmarshal([]byte(text), &document)
	for _, e := range document.Graph {
		switch e.Type {
		case "software_Package":
			s.names[e.SpdxID] = cmp.Or(e.Purl, e.SpdxID)
			for _, other := range e.ExternalIdentifier {
				s.names[e.SpdxID] = other.Identifier
			}
		case "software_Sbom":
			s.products = append(s.products, e.RootElement...)
		}
		for _, to := range e.To {
			s.relate(e.From, e.RelationshipType, to)
		}
	}
	return err
}

func readSample(t *testing.T, text string) *sample {
	s := &sample{names: map[string]string{}, parts: map[string][]string{}}
	var err error
	switch {
	case strings.Contains(text, `"bomFormat"`):
		err = s.readCycloneDX(text, json.Unmarshal)
	case strings.HasPrefix(text, "<?xml"):
		err = s.readCycloneDX(text, xml.Unmarshal)
	case strings.Contains(text, `"@graph"`):
		err = s.readSPDX3(text)
	case strings.Contains(text, `"spdxVersion"`):
		text, err = asTagValue(text)
		fallthrough
	default:
		s.readSPDX2(text)
	}
	if err != nil || len(s.products) == 0 {
		t.Fatalf("%v in %.200s", err, text)
	}
	return s
}

// sampleTexts has two more products too, which resolve the libraries of a sample to other versions: no two samples do.
func sampleTexts(t *testing.T) (texts []string) {
	for _, pattern := range []string{"cyclonedx/*.*", "spdx/*/*/*"} {
		paths, _ := filepath.Glob(filepath.Join(testenv.Samples(t, "."), pattern))
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if texts = append(texts, string(text)); filepath.Base(path) != "laravel.json" {
				continue
			}
			for _, vendor := range []string{"psr", "symfony"} {
				moved := regexp.MustCompile(`(pkg:composer/(`+vendor+`|cyclonedx)/[^@"]+@[^"?]+)`).ReplaceAllString(string(text), "${1}-"+vendor)
				texts = append(texts, moved)
			}
		}
	}
	return texts
}

func TestARecallOfAnyPackageNamesTheSamplesThatHoldIt(t *testing.T) {
	texts := sampleTexts(t)
	// Addresses belong to one document, so parts by address never mix two products' SBOMs.
	names, parts, products := map[string]string{}, map[string][]string{}, map[string][]string{}
	data := nettest.Data{}
	for i, text := range texts {
		s, server := readSample(t, text), []string{"a", "b"}[i%2]
		data[server] = append(data[server], readtest.Texts(t, text).Triples...)
		maps.Copy(names, s.names)
		for whole, more := range s.parts {
			parts[whole] = append(parts[whole], more...)
		}
		for _, product := range s.products {
			name := cmp.Or(s.names[product], product)
			products[name] = append(products[name], product)
		}
	}
	holders := map[string][]string{}
	for product, queue := range products {
		for seen := map[string]bool{}; len(queue) > 0; queue = queue[1:] {
			if !seen[queue[0]] {
				seen[queue[0]], queue = true, slices.Concat(queue, parts[queue[0]])
				holders[names[queue[0]]] = append(holders[names[queue[0]]], product)
			}
		}
	}
	a := nettest.Start(t, data, nettest.Options{Partners: bothWays})["a"]
	packages := slices.Compact(slices.Sorted(maps.Values(names)))
	for _, name := range packages {
		var got []string
		recall := ask(t, a, "recall", string(rdf.IRI(name)))
		for _, row := range recall.Rows {
			if products[row.Node.Value()] != nil {
				got = append(got, row.Node.Value()+map[bool]string{true: "?"}[row.Uncertain])
			}
		}
		slices.Sort(got)
		slices.Sort(holders[name])
		equal(t, name, fmt.Sprint(got, recall.Complete), fmt.Sprint(slices.Compact(holders[name]), true))
	}
	if t.Logf("%d SBOMs, %d products, %d packages", len(texts), len(products), len(packages)); len(packages) < 100 {
		t.Error("too few packages were read")
	}
}
