package page_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"pets/cmd/pets/demo"
	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
	"pets/internal/wire/partners"
)

// startJamMakers has a farm, a kitchen and a shop, each a partner of the next.
func startJamMakers(t *testing.T, options nettest.Options) nettest.Network {
	t.Helper()
	const names = `@prefix epcis: <https://ref.gs1.org/epcis/> .
		@prefix berries: <https://id.gs1.org/01/04012345111118/10/> . @prefix jam: <https://id.gs1.org/01/04012345222227/10/> . `
	ties := nettest.Ties{}
	ties.Join("farm", "kitchen")
	ties.Join("kitchen", "shop")
	options.Partners = ties
	return nettest.Start(t, nettest.Data{
		"farm": nettest.Turtle(t, names+`
			berries:L7 trace:product :Berries ; :origin "Poland" . :Berries rdfs:label "Berries" .
			:BigCrate rdfs:label "Crate" ; trace:madeFrom :Plank, :Nail ; trace:uses
				[ trace:item :Plank ; trace:quantity 12 ], [ trace:item :Nail ; trace:quantity 48 ] .
			:Plank :mass 0.25 . :Nail :mass 0.005 . :SmallCrate rdfs:label "Crate" .`),
		"kitchen": nettest.Turtle(t, names+`
			jam:J1 trace:madeFrom :Cooking ; trace:product :Jam . berries:L7 trace:event :Cooking .
			 jam:J2 trace:madeFrom :Cooking ; trace:product :Jam .
			:Cooking a trace:Event ; trace:madeFrom berries:L7 ; epcis:bizStep :cooking . :Jam rdfs:label "<b>Jam</b>" .`),
		"shop": nettest.Turtle(t, names+`
			jam:J1 trace:event :Delivery ; :shelf 10 . jam:J2 :shelf 9 . :Shop rdfs:label "Corner shop" .
			:Delivery trace:receiver :Shop ; epcis:eventTime "2026-03-02T08:00:00Z"^^xsd:dateTime .`),
	}, options)
}

// freeze makes a server's links lose all that they carry, as if its process had stopped.
func freeze(proxies nettest.Proxies, server string) {
	for _, proxy := range proxies.Of(server) {
		proxy.Silence()
	}
}

// startWithAShopToFreeze returns the kitchen's URL, and one that freezes the shop.
func startWithAShopToFreeze(t *testing.T) (kitchen, freezer string) {
	t.Helper()
	proxies := nettest.Proxies{}
	network := startJamMakers(t, nettest.Options{Through: proxies.Through})
	lever := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { freeze(proxies, "shop") }))
	t.Cleanup(lever.Close)
	return network["kitchen"].URL, lever.URL
}

// startFoodDemo runs what "pets demo food" does, and returns the URL of each server.
func startFoodDemo(t *testing.T) map[string]string {
	t.Helper()
	examples := demo.Examples()
	return startExample(t, examples[slices.IndexFunc(examples, func(e demo.Example) bool { return e.Name == "food" })])
}

func startExample(t *testing.T, example demo.Example) map[string]string {
	t.Helper()
	network, err := example.Listen("127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- network.Serve(t.Context(), slog.New(slog.DiscardHandler)) }()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	for name, url := range network.URLs {
		nettest.Eventually(t, name+" is ready", func() bool {
			response, err := http.Get(url + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
		})
	}
	return network.URLs
}

// startBakery has two lots of cookies, a tote that is used again, and a mixer that was mended, all in Tokyo.
func startBakery(t *testing.T) *nettest.Server {
	t.Helper()
	triples := nettest.Turtle(t, `<https://id.gs1.org/01/00812345000016> rdfs:label "Cookies" .`)
	_, err := ingest.ReadPaths([]string{"testdata/bakery.jsonld"}, ingest.Options{}, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return nettest.Start(t, nettest.Data{"bakery": triples}, nettest.Options{})["bakery"]
}

func startWithoutTheShop(t *testing.T) *nettest.Server {
	t.Helper()
	network := startJamMakers(t, nettest.Options{})
	network["shop"].Stop()
	nettest.Eventually(t, "the shop is missed", func() bool { return network["kitchen"].StateOf("shop") == partners.Down })
	return network["kitchen"]
}

// startLongBill has 50,000 parts below P0, each with three properties.
func startLongBill(t *testing.T) *nettest.Server {
	t.Helper()
	var triples []rdf.Triple
	part := func(number int) rdf.Term { return nettest.Name(fmt.Sprint("P", number)) }
	for number := range 50_000 {
		for property, value := range map[string]rdf.Term{
			"origin": rdf.Text(fmt.Sprint("Region ", number%50)), "by": nettest.Name(fmt.Sprint("Firm", number%100)),
			"mass": rdf.Typed(fmt.Sprint(number), rdf.XSDInteger),
		} {
			triples = append(triples, rdf.Triple{S: part(number), P: nettest.Name(property), O: value})
		}
		if number > 0 {
			triples = append(triples, rdf.Triple{S: part((number - 1) / 10), P: rdf.MadeFrom, O: part(number)})
		}
	}
	patient := func(_ string, server *node.Config, _ *wire.NetworkConfig) { server.Engine.Limits.Timeout = time.Hour }
	return nettest.Start(t, nettest.Data{"factory": triples}, nettest.Options{Configure: patient})["factory"]
}
