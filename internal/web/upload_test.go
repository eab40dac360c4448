package web_test

import (
	"compress/gzip"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
)

const (
	cooking = `{"type": "TransformationEvent", "eventID": "urn:e", "eventTime": "2026-03-01T08:00:00Z",
		"inputEPCList": ["urn:epc:id:sgtin:9521.1.1"], "outputEPCList": ["urn:sauce"]}`
	cookingWasWrong = `<TransformationEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventID>urn:e</eventID>
		<errorDeclaration><declarationTime>2026-03-02T08:00:00Z</declarationTime></errorDeclaration></TransformationEvent>`
)

func packed(text string) string {
	var out strings.Builder
	packer := gzip.NewWriter(&out)
	_, _ = packer.Write([]byte(text))
	packer.Close()
	return out.String()
}

func TestAnUploadIsToldByItsContent(t *testing.T) {
	server := serveShop(t, ":nut :fits :bolt .", func(config *node.Config) { config.Limits.UploadBytes = 50_000 })
	for _, exchange := range []dataExchange{
		{"", "POST", "", "[" + cooking + ",\n" + `{"type": "ObjectEvent"}]`, 400, `"message":"event 2: it has no action","line":3`},
		{"", "GET", "s=<urn:sauce>", "", 200, ""},
		{"", "POST", "", packed(cooking), 200, `"warnings":["upload:2: \"urn:epc:id:sgtin:9521.1.1\" is not a valid`},
		{"", "GET", "s=<urn:sauce>&p=trace:madeFrom", "", 200, "<urn:e>"},
		{"", "POST", "", cookingWasWrong, 200, `{"added":1,"duplicates":0,"withdrawn":1,"dropped":9}`},
		{"", "POST", "", cooking, 200, `{"added":0,"duplicates":0,"dropped":9`},
		{"", "GET", "s=<urn:sauce>", "", 200, ""},
		{"", "POST", "base=urn:x:", "subject,predicate,object\npin,fits,urn:rod\n", 200, `"added":1`},
		{"", "GET", "s=<urn:x:pin>", "", 200, "<urn:x:pin> <urn:x:fits> <urn:rod> ."},
		{"", "POST", "base=urn:x:&map=parent%3DArtikel,child%3DTeil", "Artikel;Teil\nBike;Bell\n", 200, `"added":3`},
		{"", "POST", "", "# id,subject,predicate,object\n<ObjectEvent:a> <urn:b> <urn:c> .", 200, `"added":1`},
		{"", "POST", "", "<urn:a> <urn:b> <urn:d> <urn:graph> .\n", 200, `"added":1`},
		{"", "POST", "", packed(strings.Repeat(" ", 60_000)), 413, "larger than 50000 bytes"},
		{"", "POST", "", packed(packed(cooking)), 400, "twice"},
		{"", "POST", "", packed(cooking)[:60], 400, "error"},
		{"", "POST", "", "%PDF-1.7", 400, "not a text file"},
	} {
		exchange.check(t, server)
	}
}

func TestWithdrawingIsNoWayToRemovePrivateTriples(t *testing.T) {
	server := serveShop(t, `<urn:e> :price 3 . :price nodeOntology:private true .`, func(config *node.Config) {
		config.Access = &access.Policy{Callers: map[string]access.Caller{
			access.Hash("clerk"): {Name: "clerk", Rights: access.Write},
			access.Hash("owner"): {Name: "owner", Rights: access.Read | access.Write | access.Private},
		}}
	})
	for _, exchange := range []dataExchange{
		{"clerk", "POST", "", cookingWasWrong, 403, "the right private"},
		{"owner", "GET", "p=price", "", 200, "<urn:e>"},
		{"owner", "POST", "", cookingWasWrong, 200, `"dropped":1`},
	} {
		exchange.check(t, server)
	}
}
