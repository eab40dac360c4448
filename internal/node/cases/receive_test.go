package cases_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/node/cases"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

// noticeOf is a message about the farm's lot A, with some fields more for its delivery.
func noticeOf(recall, number int, more string) string {
	return fmt.Sprintf(`{"recall": "RECALL%016d", "notice": {"number": %d, "reason": "Version %[2]d", "deliveries": [{"id": "1", "node": "<%s>", "lot": "A"%s}]}}`,
		recall, number, lot("A"), more)
}

// send tells the mill something over the link, and returns the status of the answer.
func (d desk) send(message string) int {
	d.t.Helper()
	err := d.Node.Partners.Tell(d.t.Context(), "mill", []byte(message))
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused {
		return refusal.Status
	} else if err != nil {
		d.t.Fatal(err)
	}
	return http.StatusOK
}

func TestOnlyASuppliersSoundNoticeIsTaken(t *testing.T) {
	farm, mill, shop := bakery(t, setUp{})
	same(t, "a customer's notice", shop.send(noticeOf(1, 1, "")), http.StatusForbidden)
	for _, message := range []string{
		"", "{}", `{"recall": "../1", "notice": {"reason": "x"}}`, noticeOf(1, 1, `, "quantity": 1e999999999`), noticeOf(1, 1, `, "quantity": -1`),
		noticeOf(1, 1, `, "serials": ["no name"]`), noticeOf(1, 1, `, "document": "`+strings.Repeat("x", 20_000)+`"`),
		strings.Replace(noticeOf(1, 1, ""), "Version", strings.Repeat("x", 2001), 1), strings.Repeat(" ", 5<<20),
		`{"recall": "RECALL0000000000000001", "reply": {"number": 1, "onward": {"told": -1}}}`,
	} {
		same(t, fmt.Sprintf("%.200s", message), farm.send(message), http.StatusBadRequest)
	}
	same(t, "cases", len(mill.list()), 0)

	same(t, "a sound one", farm.send(noticeOf(1, 1, "")), http.StatusOK)
	same(t, "a reply from a firm that was not told", shop.send(`{"recall": "RECALL0000000000000001", "reply": {"number": 1}}`), http.StatusNotFound)
	same(t, "a real notice that turns mock", farm.send(strings.Replace(noticeOf(1, 2, ""), `"reason"`, `"mock": true, "reason"`, 1)), http.StatusBadRequest)
}

func TestAFloodOfNoticesIsRefused(t *testing.T) {
	network := setUp{trade: chain("farm>mill rival>mill")}.start(t, books("farm", "", "rival", "", "mill", ""), simtest.InMemory)
	farm, rival, statuses := desk{t, network["farm"]}, desk{t, network["rival"]}, map[int]int{}
	for recall := range 100 {
		statuses[farm.send(noticeOf(recall, 1, ""))]++
	}
	same(t, "the answers", fmt.Sprint(statuses), "map[200:60 429:40]")
	same(t, "news of a case that is open", farm.send(noticeOf(0, 2, "")), http.StatusOK)
	same(t, "another supplier's", rival.send(noticeOf(100, 1, "")), http.StatusOK)
	nettest.Eventually(t, "repeats are refused", func() bool {
		for range 1000 {
			if err := network["mill"].Node.Cases.Receive(t.Context(), "farm", "{}"); err.(*cases.Error).Code == cases.TooMany { //nolint:errorlint // it is not wrapped
				return true
			}
		}
		return false
	})
}

func TestAPartnerThatIsDownCanBeWrittenTo(t *testing.T) {
	_, mill, shop := bakery(t, setUp{})
	id := mill.open(lot("B"))
	shop.Stop()
	same(t, "while it is down", lines(mill.act(id, "notify").Detail), "deli letter B=20; shop sending B=50")
	same(t, "the letter is to", mill.letters(id, "to=shop")[0].To, "shop")
	shop.Restart(t)
	shop.awaitCase()
	mill.awaitTotal(id, "1 told, 0 answered, 1 yet to tell")
}

func TestAPartnerThatWillNotHaveANoticeGetsALetter(t *testing.T) {
	check := func(t *testing.T, s setUp, why string) {
		s.trade = chain("mill>shop")
		network := s.start(t, books("mill", "4 ship shop B=50", "shop", "6 get mill B=50"), simtest.InMemory)
		mill := desk{t, network["mill"]}
		id := mill.open(lot("B"))
		mill.act(id, "notify")
		mill.await("letter true", func() string {
			line := mill.detail(id).Notices[0]
			return fmt.Sprint(line.State, " ", strings.Contains(line.Refusal, why))
		})
		same(t, "the letter is to", mill.letters(id)[0].To, "shop")
		mill.awaitTotal(id, "1 told, 0 answered")
	}
	t.Run("it has no supplier", func(t *testing.T) {
		check(t, setUp{adjust: func(name string, server *node.Config) {
			if name == "shop" {
				server.Access.RoleOf("mill").Supplier, server.Access.RoleOf("mill").Customer = false, true
			}
		}}, "role of supplier")
	})
	for _, release := range []string{testenv.FirstRelease, testenv.SecondRelease} {
		t.Run("it runs "+release, func(t *testing.T) {
			s := setUp{options: nettest.WithReleased(t, release, func(name string) bool { return name == "shop" })}
			s.adjust = func(name string, server *node.Config) {
				if inTheOpen(name, server); name == "shop" && release == testenv.FirstRelease {
					server.Partners.List = nil // it knows of none
				}
			}
			check(t, s, "earlier release")
		})
	}
}
