package main

import (
	"slices"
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
