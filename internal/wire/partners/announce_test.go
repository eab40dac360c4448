package partners_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/storetest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

// farmAndMaker has a maker that takes writes, and shows the farm what its rights or grant say.
func farmAndMaker(t *testing.T, lots int, maker source.Source, shown string, through nettest.Proxies) nettest.Network {
	policy, err := access.Parse(fmt.Appendf(nil, "anonymous: [write]\ncallers: [{name: farm, hash: %q, %s}]", access.Hash("farm"), shown))
	if err != nil {
		t.Fatal(err)
	}
	data, ties := nettest.Data{"maker": nil}, nettest.Ties{}
	for i := range lots {
		data["farm"] = append(data["farm"], sketch.Triples(fmt.Sprintf("Lot%d grownOn Field", i))...)
	}
	ties.Join("farm", "maker")
	options := nettest.Options{Partners: ties, Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		if name == "maker" {
			server.Data, server.Access = maker, policy
		} else {
			server.Partners.List[0].Token = "farm"
		}
	}}
	if through != nil {
		options.Through = through.Through
	}
	return nettest.Start(t, data, options)
}

// race writes that a lot was used, and at once asks the farm where it went.
func race(t *testing.T, network nettest.Network, i int) (complete bool) {
	t.Helper()
	jar := useLot(t, network, i)
	answer := network["farm"].Ask(t, fmt.Sprintf("Lot%d/^from", i))
	if answer.Complete && !slices.Contains(answer.Matches, jar) {
		t.Fatalf("race %d: the answer is complete, and lacks the write", i)
	}
	return answer.Complete
}

func useLot(t *testing.T, network nettest.Network, i int) (jar rdf.Term) {
	t.Helper()
	lot, jar := nettest.Name(fmt.Sprint("Lot", i)), nettest.Name(fmt.Sprint("Jar", i))
	body := fmt.Sprintln(rdf.Triple{S: lot, P: nettest.Name("boughtFrom"), O: nettest.Name("Farm")}, rdf.Triple{S: jar, P: nettest.Name("from"), O: lot})
	if response, text := network["maker"].Do(t, "POST", "/api/triples", body); response.StatusCode != http.StatusOK {
		t.Fatal(text)
	}
	return jar
}

func TestARecallIsNotCompleteWhileAPartnerWritesUnlinked(t *testing.T) {
	t.Parallel()
	proxies := nettest.Proxies{}
	network := farmAndMaker(t, 1, storetest.OpenDisk(t, sketch.Triples("Old boughtFrom Farm")), "rights: [read]", proxies)
	recall := func() (report struct {
		Complete bool
		Gaps     []struct{ Code, Server string }
		Rows     []struct{}
	}) {
		if _, text := network["farm"].Do(t, "GET", "/api/recall?thing=Lot0&along=from&format=json", ""); json.Unmarshal([]byte(text), &report) != nil {
			t.Fatal(text)
		}
		return report
	}
	block := func(blocked bool) {
		for _, proxy := range proxies {
			proxy.Block(blocked)
		}
	}
	block(true)
	useLot(t, network, 0)
	if got := recall(); got.Complete || !strings.Contains(fmt.Sprint(got.Gaps), "{down maker}") {
		t.Errorf("with no link: %+v", got)
	}
	block(false)
	nettest.Eventually(t, "it is complete", func() bool { return recall().Complete })
	if got := recall(); len(got.Rows) != 2 {
		t.Errorf("with the link back: %+v", got)
	}
}

const farmsGrant = "grant: {from: [Farm/^boughtFrom], steps: [^from]}"

func TestAQueryJustAfterAPartnersWriteHasIt(t *testing.T) {
	races := testenv.Seeds(200)
	for _, c := range []struct {
		stored int
		shown  string
	}{{1, "rights: [read]"}, {1, farmsGrant}, {testenv.Seeds(100_000), farmsGrant}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			var triples []rdf.Triple
			for i := range c.stored {
				triples = append(triples, rdf.Triple{S: nettest.Name(fmt.Sprint("Old", i)), P: nettest.Name("boughtFrom"), O: nettest.Name("Farm")})
			}
			network, complete := farmAndMaker(t, races, storetest.OpenDisk(t, triples), c.shown, nil), 0
			for i := range races {
				if race(t, network, i) {
					complete++
				}
			}
			if t.Logf("%d of %d were complete", complete, races); complete < races/2 {
				t.Error("too few")
			}
		})
	}
}

// forgetful lists no changes, and can be made slow to be read again.
type forgetful struct {
	source.Source
	source.Writer
	gate atomic.Pointer[chan struct{}]
}

func (f *forgetful) Changes(_, _ source.Revision) ([]source.Change, bool) {
	if gate := f.gate.Load(); gate != nil {
		<-*gate
	}
	return nil, false
}

func TestAListThatIsSlowToFollowAWriteIsAGap(t *testing.T) {
	t.Parallel()
	disk := storetest.OpenDisk(t, sketch.Triples("Old boughtFrom Farm"))
	maker, gate := &forgetful{Source: disk, Writer: disk.(source.Writer)}, make(chan struct{})
	network := farmAndMaker(t, 1, maker, farmsGrant, nil)
	maker.gate.Store(&gate)
	complete := func() bool { defer close(gate); return race(t, network, 0) }()
	if complete {
		t.Error("the answer is complete")
	}
	nettest.Eventually(t, "it is complete", func() bool { return race(t, network, 0) })
}
