package cases_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/node/cases"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
)

// bakery has a farm's lot A go into a mill's B, which a shop and a deli with no server got.
func bakery(t *testing.T, s setUp) (farm, mill, shop desk) {
	s.trade = chain("farm>mill mill>shop")
	network := s.start(t, books(
		"farm", "1 ship mill A=100; 1 ship mill Z=7",
		"mill", "2 get farm A=100; 3 make B=80 A=100; 4 ship shop B=50; 5 ship deli B=20",
		"shop", "6 get mill B=50",
	), simtest.OnDisk)
	return desk{t, network["farm"]}, desk{t, network["mill"]}, desk{t, network["shop"]}
}

func TestAPersonPassesANoticeOnAndRepliesComeBack(t *testing.T) {
	farm, mill, shop := bakery(t, setUp{})
	id := farm.open(lot("A"), "severity=high", "contact=the farm's office", "mock")
	same(t, "before notify", lines(farm.detail(id)), "mill untold +A=100")
	same(t, "told", fmt.Sprint(farm.act(id, "notify").Told), "[mill]")

	atMill := mill.show(mill.awaitCase())
	same(t, "the mill's case", fmt.Sprint(atMill.State, " ", atMill.From, " ", atMill.Subject, " ", atMill.Received[0].Contact), "open farm {Glass was found high true } the farm's office")
	same(t, "its receivers", lines(atMill.Detail), "deli untold +B=20; shop untold +B=50")
	if !strings.Contains(fmt.Sprint(atMill.Rows), "{B false}") {
		t.Errorf("its report lacks what A went into: %v", atMill.Rows)
	}
	farm.awaitTotal(id, "1 told, 0 answered, 2 yet to tell")
	same(t, "the shop's cases before the mill passes it on", len(shop.list()), 0)

	mill.act(atMill.ID, "notify", "reason=Our flour may hold glass")
	atShop := shop.detail(shop.awaitCase())
	same(t, "the shop's notice", atShop.Reason+"; "+atShop.Received[0].Contact+"; "+spell(atShop.Received[0].Deliveries), "Our flour may hold glass; mill; B=50")
	same(t, "told again", len(mill.act(atMill.ID, "notify").Told), 0)

	shop.act(atShop.ID, "reply", "status=acknowledged")
	mill.awaitLines(atMill.ID, "deli letter B=20; shop acknowledged B=50")
	same(t, "accounted for by an acknowledgement", fmt.Sprint(mill.detail(atMill.ID).Accounted), "[{cs 70 0 0}]")
	shop.act(atShop.ID, "reply", "status=affected", "held=12 cases", "note=In the back room")
	mill.awaitLines(atMill.ID, "deli letter B=20; shop affected B=50")
	same(t, "accounted for", fmt.Sprint(mill.detail(atMill.ID).Accounted), "[{cs 70 50 71.4}]")
	mill.act(atMill.ID, "reply", "for=Deli", "status=done", "held=3cs")
	mill.act(atMill.ID, "reply", "status=affected", "held=1.5 kg", "note=Stopped")

	farm.awaitTotal(id, "3 told, 3 answered; 15 cs and 1.5 kg held")
	line, times := farm.detail(id).Notices[0], farm.detail(id).Times
	same(t, "the farm's line", fmt.Sprint(line.State, " ", line.Held, " ", line.Note, " ", line.Onward.Told, line.Onward.Answered), "affected 1.5 kg Stopped 2 2")
	if times.Opened.IsZero() || times.Told.Before(times.Opened) || times.FirstReply.Before(times.Told) || times.LastReply.Before(times.FirstReply) {
		t.Errorf("the times are out of order: %+v", times)
	}

	farm.act(id, "close")
	shop.await(cases.Closed, func() string { return shop.list()[0].State })
	farm.refuses(http.StatusConflict, http.MethodPost, "/"+id+"/notify", staff)
}

func TestASuppliersClosingLeavesARealCaseOpenWhilePeopleAreUntold(t *testing.T) {
	farm, mill, _ := bakery(t, setUp{})
	id := farm.open(lot("A"), "named")
	farm.act(id, "notify")
	atMill := mill.awaitCase()
	farm.act(id, "close")
	mill.await("true open farm", func() string {
		d := mill.detail(atMill)
		return fmt.Sprint(d.Received[0].Closed, " ", d.State, " ", d.First)
	})
}

func changes(file shown) string {
	var texts []string
	for _, c := range file.Changes {
		texts = append(texts, strings.TrimSpace(fmt.Sprint(c.Change, " ", c.Kind, " ", c.Lot, " ", c.To)))
	}
	return strings.Join(texts, "; ")
}

func TestALateRowIsToldOnlyToThoseWhomItConcerns(t *testing.T) {
	_, mill, shop := bakery(t, setUp{})
	id := mill.open(lot("B"))
	mill.act(id, "notify")
	atShop := shop.awaitCase()
	shop.act(atShop, "reply", "status=done")
	mill.awaitLines(id, "deli letter B=20; shop done B=50")
	before := shop.detail(atShop).Received[0].Changed

	mill.write("7 make D=9 B=10; 8 ship cafe D=9")
	mill.await("came lot D; came delivery D cafe", func() string { return changes(mill.show(id)) })
	mill.awaitLines(id, "cafe untold +D=9; deli letter B=20; shop done B=50")
	same(t, "told", fmt.Sprint(mill.act(id, "notify").Told), "[cafe]")
	same(t, "the shop's notice changed at", shop.detail(atShop).Received[0].Changed, before)
	same(t, "changes up to the first version", changes(ask[shown](mill, http.MethodGet, "/"+id+"?version=1")), "")

	mill.write("9 ship shop D=1")
	same(t, "told", fmt.Sprint(mill.act(id, "notify").Told), "[shop]")
	shop.await("B=50 D=1", func() string { return spell(shop.detail(atShop).Received[0].Deliveries) })
	same(t, "accounted for: the answer was not of the late one", fmt.Sprint(mill.detail(id).Accounted), "[{cs 80 50 62.5}]")

	mill.write("10 void deli B=20")
	mill.awaitLines(id, "cafe letter D=9; deli letter B=20 -B=20; shop done B=50 D=1")
	mill.await("true", func() string { return fmt.Sprint(strings.Contains(changes(mill.show(id)), "went delivery B deli")) })
}

// inTheOpen lets partners read all, in place of their roles.
func inTheOpen(_ string, server *node.Config) {
	server.Access.Anonymous = access.Read
}

func TestAPartnersLateRowComesAndItsDowntimeTakesNothingAway(t *testing.T) {
	for name, s := range map[string]setUp{"under roles": {shows: "chain"}, "in the open": {adjust: inTheOpen}} {
		t.Run(name, func(t *testing.T) {
			farm, mill, _ := bakery(t, s)
			id := farm.open(lot("A"))
			mill.write("7 ship cafe B=5")
			farm.await("came delivery B cafe", func() string { return changes(farm.show(id)) })
			farm.await("true", func() string { return fmt.Sprint(farm.show(id).Complete) })
			whole := farm.show(id)

			mill.Stop()
			farm.await("true", func() string { return fmt.Sprint(strings.Contains(fmt.Sprint(farm.show(id).Gaps), "{down mill}")) })
			cut := farm.show(id)
			same(t, "changes while the mill is down", changes(cut), changes(whole))
			same(t, "rows and shipments", [2]int{len(cut.Rows), len(cut.Shipments)}, [2]int{len(whole.Rows), len(whole.Shipments)})
			same(t, "the last is unheard", cut.Shipments[len(cut.Shipments)-1].Unheard, true)
			same(t, "the sheet of the unheard", strings.Contains(fmt.Sprint(sheetsOf(farm, id)["Unheard"]), "cafe"), true)

			mill.Restart(t)
			farm.await("true", func() string { return fmt.Sprint(farm.show(id).Complete) })
			same(t, "changes once it is back", changes(farm.show(id)), changes(whole))
		})
	}
}

func TestALotWithNoReceiptIsUnconfirmedAndWaitsForAPerson(t *testing.T) {
	network := setUp{trade: chain("farm>mill rival>mill"), adjust: passingOn}.start(t, books(
		"farm", "1 ship mill A=100", "rival", "",
		"mill", "2 get rival A=100; 3 make B=80 A=100; 4 ship deli B=50",
	), simtest.OnDisk)
	farm, mill := desk{t, network["farm"]}, desk{t, network["mill"]}
	id := farm.open(lot("A"))
	farm.act(id, "notify")
	atMill := mill.show(mill.awaitCase())
	same(t, "the state", atMill.State+" "+lines(atMill.Detail), "unconfirmed deli untold +B=50")
	if atMill.Complete || !strings.Contains(fmt.Sprint(atMill.Gaps), "{unconfirmed mill}") {
		t.Errorf("the report passes for whole: %v", atMill.Gaps)
	}
	mill.await("false", func() string { return fmt.Sprint(mill.detail(atMill.ID).Received[0].Sending) })
	farm.awaitTotal(id, "1 told, 0 answered; there may be more")
	same(t, "what the farm learns of its rival's lot", fmt.Sprint(farm.detail(id).Notices[0].Onward.Delivered), "")

	mill.write("2 get farm A=100")
	mill.await("open deli letter B=50", func() string { d := mill.detail(atMill.ID); return d.State + " " + lines(d) })
}

func TestContainers(t *testing.T) {
	for name, c := range map[string]struct{ farm, dealer, want string }{
		"passed on unopened":      {"1 pack C1 A=10; 1 pack P1 C1; 2 ship dealer P1", "3 get farm P1; 4 ship shop P1", "shop untold +A=10"},
		"a crate off the pallet":  {"1 pack C1 A=10; 1 pack P1 C1; 2 ship dealer P1", "3 get farm P1; 4 unpack P1; 5 ship shop C1", "shop untold +A=10"},
		"a part taken out":        {"1 pack P1 A=10; 2 ship dealer P1", "3 get farm P1; 4 unpack P1 A=4; 5 ship shop P1", "shop untold +A=6"},
		"a later trip":            {"1 pack C1 A=10; 2 ship dealer C1", "3 get farm C1; 4 ship shop C1; 8 pack C1 Z=3; 9 ship cafe C1", "cafe doubtful ?A=10; shop untold +A=10"},
		"a trip that was stopped": {"1 pack C1 A=10; 2 ship dealer C1", "3 get farm C1; 4 ship shop C1; 5 void shop C1; 6 ship cafe C1", "cafe untold +A=10"},
	} {
		t.Run(name, func(t *testing.T) {
			network := setUp{trade: chain("farm>dealer")}.start(t, books("farm", c.farm, "dealer", c.dealer), simtest.InMemory)
			farm, dealer := desk{t, network["farm"]}, desk{t, network["dealer"]}
			farm.act(farm.open(lot("A")), "notify")
			got := dealer.show(dealer.awaitCase())
			same(t, "the dealer's case", got.State+" "+lines(got.Detail), "open "+c.want)
			if strings.Contains(c.want, "?") {
				same(t, "told", fmt.Sprint(dealer.act(got.ID, "notify").Told, dealer.act(got.ID, "notify", "doubtful").Told), "[shop] [cafe]")
			}
		})
	}
}

func TestACaseOnASuppliersLotTellsOfWhatCameOfIt(t *testing.T) {
	for _, s := range []setUp{{adjust: inTheOpen}, {shows: "chain"}, {shows: "own"}} {
		_, _, shop := bakery(t, s)
		shop.write("7 ship school B=5")
		same(t, "the shop's receivers under "+s.shows, lines(shop.detail(shop.open(lot("A")))), "school untold +B=5")
	}
}

func TestOneAnswerToTwoSuppliersIsAddedUpOnce(t *testing.T) {
	network := setUp{trade: chain("farm>east farm>west east>shop west>shop"), adjust: passingOn}.start(t, books(
		"farm", "1 ship east A=10; 1 ship west A=20", "east", "2 get farm A=10; 3 ship shop A=1", "west", "2 get farm A=20; 3 ship shop A=2",
		"shop", "4 get east A=1; 4 get west A=2",
	), simtest.InMemory)
	farm, shop := desk{t, network["farm"]}, desk{t, network["shop"]}
	id := farm.open(lot("A"))
	farm.act(id, "notify")
	atShop := shop.awaitCase()
	shop.await("2", func() string { return fmt.Sprint(len(shop.detail(atShop).Received)) })
	shop.act(atShop, "reply", "status=affected", "held=3cs")
	farm.awaitTotal(id, "3 told, 1 answered; 3 cs held")
	shop.act(atShop, "reply", "status=affected", "held=1cs", "to=east")
	shop.act(atShop, "reply", "status=affected", "held=0.5cs", "to=west")
	farm.awaitTotal(id, "3 told, 1 answered; 1.5 cs held")
}

func sheetsOf(d desk, id string) map[string][][]string {
	d.t.Helper()
	_, body := d.Do(d.t, http.MethodGet, "/api/cases/"+id+"?format=xlsx", "", staff)
	book, err := excelize.OpenReader(bytes.NewReader([]byte(body)))
	if err != nil {
		d.t.Fatalf("%v: %.200s", err, body)
	}
	defer book.Close()
	sheets := map[string][][]string{}
	for _, name := range book.GetSheetList() {
		sheets[name], _ = book.GetRows(name)
		for row, cells := range sheets[name] {
			for column := range cells {
				cell, _ := excelize.CoordinatesToCellName(column+1, row+1)
				if formula, _ := book.GetCellFormula(name, cell); formula != "" {
					d.t.Errorf("%s!%s is the formula %s", name, cell, formula)
				}
			}
		}
	}
	return sheets
}

func TestTheWorkbookKeepsAnotherFirmsTextAsText(t *testing.T) {
	_, mill, shop := bakery(t, setUp{})
	id := mill.open(lot("B"), "mock")
	mill.act(id, "notify")
	shop.act(shop.awaitCase(), "reply", "status=done", "note==1+1\x1b[2J\nB")
	mill.awaitLines(id, "deli letter B=20; shop done B=50")
	sheets := sheetsOf(mill, id)
	for _, want := range []string{"MOCK RECALL", "opened", "first told", "first reply", "last reply", "71.4%: 50 cs of 70 cs"} {
		if !strings.Contains(fmt.Sprint(sheets["Case"]), want) {
			t.Errorf("the sheet Case lacks %q: %v", want, sheets["Case"])
		}
	}
	same(t, "the note", sheets["Replies"][1][6], "=1+1 [2J B")
	for _, name := range []string{"Notices", "Deliveries", "Replies", "Things", "Shipments", "Balance"} {
		same(t, "the end of a row of "+name, sheets[name][1][len(sheets[name][1])-1], "MOCK")
	}
}

func TestTheWebhookGetsEachEventUntilItTakesIt(t *testing.T) {
	var mu sync.Mutex
	tries, taken := map[string]int{}, map[string]string{}
	farm, mill, shop := bakery(t, setUp{adjust: func(name string, server *node.Config) {
		if name != "mill" {
			return
		}
		server.Cases.Webhook = func(_ context.Context, id string, body []byte) error {
			mu.Lock()
			defer mu.Unlock()
			if tries[id]++; tries[id] == 1 {
				return errors.New("not now")
			}
			var event struct{ Type, From string }
			err := json.Unmarshal(body, &event)
			taken[id] = event.Type + " " + event.From
			return err
		}
	}})
	farm.act(farm.open(lot("A")), "notify")
	id := mill.show(mill.awaitCase()).ID
	mill.act(id, "notify")
	shop.act(shop.awaitCase(), "reply", "status=done")
	mill.Restart(t)
	mill.write("7 ship cafe B=5")
	mill.await("[change  notice farm reply shop]", func() string {
		mu.Lock()
		defer mu.Unlock()
		var events []string
		for _, event := range taken {
			events = append(events, event)
		}
		return fmt.Sprint(slices.Sorted(slices.Values(events)))
	})
}

func TestCasesAreInTheBackupAndWhatItLacksIsSentAgain(t *testing.T) {
	var empty source.Source
	farm, mill, shop := bakery(t, setUp{adjust: func(name string, server *node.Config) {
		if name == "mill" && empty != nil {
			server.Data = empty
		}
	}})
	id := farm.open(lot("A"))
	farm.act(id, "notify")
	atMill := mill.awaitCase()
	mill.act(atMill, "notify")
	atShop, link := shop.awaitCase(), mill.letters(atMill)[0].Link
	mill.awaitLines(atMill, "deli told B=20; shop told B=50")
	_, backup := mill.Do(t, http.MethodGet, "/api/backup", "", staff)
	if strings.Contains(backup, link[strings.LastIndexByte(link, '/')+1:]) {
		t.Error("the backup holds a letter's token")
	}
	shop.act(atShop, "reply", "status=affected", "held=9cs")
	farm.act(farm.open(lot("Z")), "notify")
	mill.awaitLines(atMill, "deli told B=20; shop affected B=50")

	restored := setUp{}.start(t, simtest.Loads{"spare": []ingest.Files{}}, simtest.OnDisk)["spare"]
	if response, body := restored.Do(t, http.MethodPost, "/api/triples", backup, staff, "Content-Type: text/turtle"); response.StatusCode != http.StatusOK {
		t.Fatal(body)
	}
	restored.Stop()
	empty = restored.Node.Config.Data
	mill.Restart(t)
	mill.awaitLines(atMill, "deli told B=20; shop affected B=50")
	mill.await("2", func() string { return fmt.Sprint(len(mill.list())) })
	farm.awaitTotal(id, "3 told, 1 answered; 9 cs held")
	response, _ := mill.Do(t, http.MethodGet, strings.TrimPrefix(link, mill.URL), "")
	same(t, "the letter's link", response.StatusCode, http.StatusOK)
}

func TestARestoreMixesNoTwoCasesOfOneID(t *testing.T) {
	network := setUp{}.start(t, books("old", "1 ship deli A=1", "new", "1 ship cafe B=2"), simtest.OnDisk)
	old, fresh := desk{t, network["old"]}, desk{t, network["new"]}
	id := old.open(lot("A"))
	path := strings.TrimPrefix(old.letters(id)[0].Link, old.URL)
	old.write("2 ship deli A=3")
	old.await("came delivery A deli", func() string { return changes(old.show(id)) })
	fresh.letters(fresh.open(lot("B")))
	_, backup := old.Do(t, http.MethodGet, "/api/backup", "", staff)
	response, _ := fresh.Do(t, http.MethodPost, "/api/triples", backup, staff, "Content-Type: text/turtle")
	same(t, "the restore", response.StatusCode, http.StatusOK)
	response, _ = fresh.Do(t, http.MethodGet, path, "")
	same(t, "the link of the other case", response.StatusCode, http.StatusNotFound)
	fresh.write("3 ship cafe B=4")
	fresh.await("came delivery B cafe", func() string { return changes(fresh.show(id)) })
}

func TestReplicasThatShareAStoreCountEachMessageOnce(t *testing.T) {
	_, mill, _ := bakery(t, setUp{})
	twin := node.New(node.Config{Data: mill.Node.Config.Data, Engine: mill.Node.Config.Engine, Access: mill.Node.Config.Access})
	defer twin.Close()
	var work sync.WaitGroup
	for i := range 20 {
		work.Go(func() {
			if err := []*node.Node{mill.Node, twin}[i%2].Cases.Receive(t.Context(), "farm", noticeOf(i%5, 1+i%3, "")); err != nil {
				t.Error(err)
			}
		})
	}
	work.Wait()
	var ids []string
	for _, s := range mill.list() {
		ids = append(ids, s.ID)
		same(t, "the case "+s.ID, s.Reason+"; "+lines(mill.detail(s.ID)), "Version 3; deli untold +B=20; shop untold +B=50")
	}
	same(t, "the cases", fmt.Sprint(ids), "[5 4 3 2 1]")
}

func TestRights(t *testing.T) {
	_, mill, _ := bakery(t, setUp{})
	const noPrivate = "Authorization: Bearer desk"
	id := mill.open(lot("B"))
	for _, route := range []string{"GET ", "POST ", "GET /1", "GET /1/notices", "POST /1/notify", "POST /1/reply", "POST /1/letters", "POST /1/close"} {
		method, path, _ := strings.Cut(route, " ")
		mill.refuses(http.StatusForbidden, method, path, clerk)
		mill.refuses(http.StatusForbidden, method, path, "Authorization: Bearer farm-to-mill")
		mill.refuses(http.StatusUnauthorized, method, path, "Accept: */*")
	}
	mill.refuses(http.StatusOK, http.MethodGet, "/"+id, noPrivate)
	mark := rdf.Triple{S: rdf.IRI("https://deli.example/"), P: rdf.Private, O: rdf.True}
	if _, err := mill.Node.Config.Data.(source.Writer).Write(t.Context(), source.Write{Add: sourcetest.Adding(mark)}); err != nil {
		t.Fatal(err)
	}
	mill.refuses(http.StatusForbidden, http.MethodGet, "/"+mill.open(lot("B")), noPrivate)

	alone := nettest.Start(t, nettest.Data{"a": nil}, nettest.Options{})["a"]
	desk{t, alone}.refuses(http.StatusOK, http.MethodGet, "", "Accept: */*")
	desk{t, alone}.refuses(http.StatusForbidden, http.MethodPost, "/1/close", "Sec-Fetch-Site: cross-site")
}

func TestBadRequestsAreRefused(t *testing.T) {
	_, mill, _ := bakery(t, setUp{})
	id, thing := mill.open(lot("B")), "thing="+lot("B")
	for _, c := range []struct {
		status int
		route  string
		form   []string
	}{
		{400, "", []string{thing}}, {400, "", []string{"reason=x"}}, {404, "", []string{"thing=nothing", "reason=x"}},
		{400, "", []string{thing, "reason=" + strings.Repeat("é", 2001)}}, {400, "", []string{thing, "reason=x", "mock=perhaps"}},
		{404, "/9/notify", nil}, {404, "/x/notify", nil}, {404, "/1/notify", []string{"to=nobody"}},
		{400, "/1/reply", []string{"status=done"}}, {400, "/1/reply", []string{"for=deli", "status=fine"}},
		{400, "/1/reply", []string{"for=deli", "status=done", "held=1,200cs"}}, {400, "/1/reply", []string{"for=deli", "status=done", "held=-1"}},
	} {
		mill.refuses(c.status, http.MethodPost, c.route, staff, c.form...)
	}
	same(t, "what is left of it", fmt.Sprint(len(mill.list()), " ", lines(mill.detail(id))), "1 deli untold +B=20; shop untold +B=50")
}
