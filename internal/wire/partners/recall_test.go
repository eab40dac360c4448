package partners_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

func TestARecallReachesOnlyTheFirmsThatItConcerns(t *testing.T) {
	data, ties := nettest.Tiers(60)
	proxies := nettest.Proxies{}
	network := nettest.Start(t, data, nettest.Options{Partners: ties, Through: proxies.Through})
	merged := nettest.Start(t, nettest.Data{"all": slices.Concat(slices.Collect(maps.Values(data))...)}, nettest.Options{})["all"]

	for _, path := range []string{"/madeFrom*", "/madeFrom*/inspection"} {
		query := string(nettest.Lot(50, 2)) + path
		nettest.Same(t, query, network["s50"].Ask(t, query).Triples(), merged.Ask(t, query).Triples())
	}
	for name := range network {
		proxies.Take(name)
	}

	recall := string(nettest.Lot(7, 1)) + "/^madeFrom*"
	want := merged.Ask(t, recall).Matches
	concerned := map[string]bool{}
	for name, triples := range data {
		if slices.ContainsFunc(triples, func(t rdf.Triple) bool { return slices.Contains(want, t.S) }) {
			concerned[name] = true
		}
	}
	got := network["s7"].Ask(t, recall)
	nettest.Same(t, "the recall", got.Matches, want)
	if len(concerned) != 8 || got.Stats.PeerRequests > 40 || !got.Complete || len(got.Warnings) > 0 {
		t.Errorf("%d firms are concerned; the answer is %+v", len(concerned), got)
	}
	t.Log(got.Stats.PeerRequests, "requests")

	heard := map[string]bool{}
	for ends, proxy := range proxies {
		if bytes := proxy.Take(); strings.Contains(bytes, "PETS") || strings.Contains(bytes, "madeFrom") || strings.Contains(bytes, "Lot_") {
			heard[ends[0]], heard[ends[1]] = true, true
		}
	}
	nettest.Same(t, "the firms that heard of it", slices.Collect(maps.Keys(heard)), slices.Collect(maps.Keys(concerned)))

	for name, server := range network {
		if !concerned[name] {
			server.Stop()
		}
	}
	got = network["s7"].Ask(t, recall)
	if nettest.Same(t, "the recall with all others down", got.Matches, want); !got.Complete {
		t.Errorf("with all others down: %v", got.Errors)
	}
}
