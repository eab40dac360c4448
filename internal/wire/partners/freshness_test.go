package partners_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/storetest"
	"pets/internal/wire"
)

// write hangs a new part under an older one, on any server.
type write struct {
	part         rdf.Term
	acknowledged time.Time
}

// The faults are seeded, though what each one hits is up to the clock.
func TestAResultWithNoErrorAndNoWarningHoldsEveryWriteOfTwoSecondsBefore(t *testing.T) {
	t.Parallel()
	const servers = 4
	random, folder, proxies := rand.New(rand.NewPCG(1, 5)), t.TempDir(), nettest.Proxies{}
	data := nettest.Scatter(nil, servers, random)
	data["s0"] = nettest.Turtle(t, ":Product :from :Part .")
	network := nettest.Start(t, data, nettest.Options{
		Source: storetest.OpenDisk, Partners: nettest.Mesh(servers), Through: proxies.Through,
		Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
			server.Partners.Folder, peers.Patience = filepath.Join(folder, name), time.Second
		},
	})
	writes, clean, doubtful := []write{{nettest.Name("Part"), time.Now()}}, 0, 0
	writeAndAsk := func(length time.Duration, except string) {
		for end := time.Now().Add(length); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
			name := nettest.ServerName(random.IntN(servers))
			if name == except {
				continue
			}
			part := nettest.Name(fmt.Sprint("Part", len(writes)))
			triple := fmt.Sprintln(writes[random.IntN(len(writes))].part, nettest.Name("from"), part, ".")
			if response, body := network[name].Do(t, http.MethodPost, "/api/triples", triple, "Content-Type: application/n-triples"); response.StatusCode != http.StatusOK {
				t.Fatal(body)
			}
			writes = append(writes, write{part, time.Now()})
			due := time.Now().Add(-2 * time.Second)
			answer := network[name].Ask(t, "Product/from+")
			if !answer.Complete || len(answer.Warnings) > 0 {
				doubtful++
				continue
			}
			clean++
			for _, w := range writes {
				if w.acknowledged.Before(due) && !slices.Contains(answer.Matches, w.part) {
					t.Fatalf("%s lacks %s, which was written %v before it was due", name, w.part, due.Sub(w.acknowledged))
				}
			}
		}
	}
	for _, fault := range random.Perm(3) {
		victim, length := nettest.ServerName(random.IntN(servers)), 2200*time.Millisecond+rand.N(500*time.Millisecond)
		ways := proxies.Of(victim)
		switch fault {
		case 0:
			network[victim].Stop()
			writeAndAsk(length, victim)
			network[victim].Restart(t)
		case 1:
			for _, blocked := range []bool{true, false} {
				for _, way := range ways {
					way.Block(blocked)
				}
				if blocked {
					writeAndAsk(length, "")
				}
			}
		case 2:
			for _, way := range ways {
				way.Silence()
			}
			writeAndAsk(length, "")
		}
		before := clean
		nettest.Eventually(t, "answers are clean again", func() bool {
			writeAndAsk(100*time.Millisecond, "")
			return clean > before+10
		})
	}
	if doubtful == 0 {
		t.Error("no fault was noticed")
	}
}
