package partners_test

import (
	"fmt"
	"slices"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/pgtest"
	"pets/internal/testkit/sketch"
	"pets/internal/wire"
)

// The farm dials only the replica called first, and so follows its list.
func TestAPartnerTakesTwoReplicasForOneServer(t *testing.T) {
	const lots = 20
	url, data := pgtest.NewEvenIfShort(t).URL(), nettest.Data{"first": nil, "maker": nil, "farm": sketch.Triples("Sack from Seed")}
	pgtest.Filled(t, pgtest.Connect(t, url), sketch.Triples("Cake from Sack; Seed from Sample"))
	for i := range lots {
		data["farm"] = append(data["farm"], sketch.Triples(fmt.Sprintf("Lot%d grownOn Field", i))...)
	}
	policy, err := access.Parse(fmt.Appendf(nil, "anonymous: [read]\ncallers: [{name: first, hash: %q, rights: [read]}]", access.Hash("maker")))
	if err != nil {
		t.Fatal(err)
	}
	proxies := nettest.Proxies{}
	network := nettest.Start(t, data, nettest.Options{
		Partners: nettest.Ties{"farm": {"first"}, "first": {"farm"}, "maker": {"farm"}}, Through: proxies.Through,
		Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
			if name == "farm" {
				server.Access = policy
			} else {
				server.Data, server.Partners.List[0].Token = pgtest.Connect(t, url), "maker"
			}
		},
	})
	nettest.Eventually(t, "the other replica is linked", func() bool { return network["maker"].StateOf("farm") == "linked" })

	answer := network["maker"].Ask(t, "Cake/from+")
	if nettest.Same(t, "the trace", answer.Matches, []string{"Sack", "Seed", "Sample"}); !answer.Complete || network["first"].Node.LinkBatches.Load() > 0 {
		t.Errorf("the walk has not come back to its own replica: %v", answer.Errors)
	}
	complete := 0
	for i := range lots - 1 {
		if race(t, network, i) {
			complete++
		}
	}
	if complete < lots/2 {
		t.Errorf("only %d answers were complete", complete)
	}

	proxies[[2]string{"farm", "first"}].Block(true)
	proxies[[2]string{"first", "farm"}].Block(true)
	race(t, network, lots-1)
	nettest.Eventually(t, "the farm goes by the other replica", func() bool {
		answer := network["farm"].Ask(t, fmt.Sprintf("Lot%d/^from", lots-1))
		return answer.Complete && slices.Contains(answer.Matches, nettest.Name(fmt.Sprint("Jar", lots-1)))
	})
}
