// Package cyclonedx reads CycloneDX bills of materials, in JSON and XML.
package cyclonedx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"pets/internal/ingest/format"
	"pets/internal/ingest/sbom"
	"pets/internal/ingest/whole"
)

// The two syntaxes.
var (
	JSON = format.Format{Extensions: []string{".json"}, Fits: fitsJSON, Read: readerOf(decodeJSON)}
	XML  = format.Format{Extensions: []string{".xml"}, Fits: fitsXML, Read: readerOf(decodeXML)}
)

// document is the part of cdx.BOM that a trace needs. Unlike cdx.BOM, it takes
// versions later than the library's, and XML's nested dependencies.
type document struct {
	Format   string `json:"bomFormat" xml:"-"`
	Serial   string `json:"serialNumber" xml:"serialNumber,attr"`
	Version  int    `json:"version" xml:"version,attr"`
	Metadata struct {
		Component *cdx.Component `json:"component" xml:"component"`
	} `json:"metadata" xml:"metadata"`
	Components   []cdx.Component         `json:"components" xml:"components>component"`
	Services     []cdx.Service           `json:"services" xml:"services>service"`
	References   []cdx.ExternalReference `json:"externalReferences" xml:"externalReferences>reference"`
	Dependencies []dependency            `json:"dependencies" xml:"dependencies>dependency"`
	Compositions []cdx.Composition       `json:"compositions" xml:"compositions>composition"`
}

type dependency struct {
	Ref       string       `json:"ref" xml:"ref,attr"`
	DependsOn []string     `json:"dependsOn" xml:"-"`
	Nested    []dependency `json:"-" xml:"dependency"`
}

func fitsJSON(head format.Head) bool {
	has := func(key string) bool { _, found := head.Members[key]; return found }
	// Some tools write bomFormat last, far past the head.
	return has("bomFormat") || strings.Contains(head.Members["$schema"], "cyclonedx.org/") ||
		has("components") && !has("@context") && (strings.Contains(head.Text, `"bom-ref"`) || strings.Contains(head.Text, `"purl"`))
}

func fitsXML(head format.Head) bool {
	return head.Root.Local == "bom" && strings.HasPrefix(head.Root.Space, "http://cyclonedx.org/schema/bom/")
}

func readerOf(decode func([]byte) (*document, error)) format.Reader {
	return sbom.Reader("CycloneDX", func(data []byte, graph *sbom.Graph) error {
		bom, err := decode(data)
		if err != nil {
			return err
		}
		return convert(bom, graph)
	})
}

func decodeJSON(data []byte) (*document, error) {
	bom, err := whole.DecodeJSON[document](data)
	if err == nil && !strings.EqualFold(strings.TrimSpace(bom.Format), cdx.BOMFormat) {
		err = errors.New(`this looks like CycloneDX, but it lacks "bomFormat": "CycloneDX"`)
	}
	return bom, err
}

func decodeXML(data []byte) (*document, error) {
	bom, decoder := new(document), format.NewXMLDecoder(bytes.NewReader(data))
	err := format.Guard(func() error { return decoder.Decode(bom) })
	for err == nil {
		var token xml.Token
		if token, err = decoder.Token(); errors.Is(err, io.EOF) {
			return bom, nil
		} else if _, isElement := token.(xml.StartElement); isElement {
			err = errors.New("an element follows </bom>: a file holds one document")
		}
	}
	return nil, format.XMLErrorAt(decoder, err)
}
