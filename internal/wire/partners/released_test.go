package partners_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire/partners"
)

func TestReleasedServersPointersAndPartnersMix(t *testing.T) {
	isReleased := func(name string) bool { return name == "s1" || name == "s3" }
	// Today's servers are partners with no pointer between them. One lists a released server as a partner too.
	split := func(graph []rdf.Triple, servers int, _ *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := nettest.Deal(graph, servers), nettest.Ties{}
		for a := range data {
			for b := range data {
				if a != b && !isReleased(a) && !isReleased(b) {
					ties.Join(a, b)
					data[a] = slices.DeleteFunc(data[a], func(t rdf.Triple) bool { return t.P == rdf.PointsToServer && t.O == nettest.Name("Server_"+b) })
				}
			}
		}
		if servers > 1 {
			ties["s0"] = append(ties["s0"], "s1")
		}
		return data, ties
	}
	for _, release := range []string{testenv.FirstRelease, testenv.SecondRelease} {
		t.Run(release, func(t *testing.T) {
			nettest.Property{Graphs: 14, Queries: 25, FirstSeed: 701, Split: split, Options: nettest.WithReleased(t, release, isReleased)}.Check(t)
		})
	}
}

// Any server may be asked, so the released one begins walks, relays them and ends them.
func TestAReleasedPartnerIsLinkedLikeAnyOther(t *testing.T) {
	split := func(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := nettest.Scatter(graph, servers, random), nettest.Tree(servers, random)
		data.Bridge(ties)
		return data, ties
	}
	options := nettest.WithReleased(t, testenv.SecondRelease, func(name string) bool { return name == "s1" })
	nettest.Property{Graphs: 14, Queries: 25, FirstSeed: 801, Split: split, Options: options}.Check(t)
}

func TestAReleasedPartnerIsShownAsOlder(t *testing.T) {
	options := nettest.WithReleased(t, testenv.FirstRelease, func(name string) bool { return name == "old" })
	options.Partners = nettest.Ties{"new": {"old"}}
	network := nettest.Start(t, nettest.Data{"new": nettest.Turtle(t, ":Bolt :from :Wire ."), "old": nettest.Turtle(t, ":Bike :from :Bolt .")}, options)
	if state := network["new"].StateOf("old"); state != partners.Older {
		t.Errorf("the state is %s", state)
	}
	nettest.Same(t, "the recall", network["new"].Ask(t, "Wire/^from+").Matches, []string{"Bolt", "Bike"})
}
