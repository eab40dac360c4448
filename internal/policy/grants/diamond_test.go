package grants_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/walk/result"
)

// Two rivals, left and right, buy from one mill and sell to one shop. What the
// mill grants to one alone has that rival's name in capitals. Steel is sold to
// both, and only left may see its grade. The mill's own supplier is the mine.
func diamond(t *testing.T, taps nettest.Proxies) nettest.Network {
	const steps = "from, ^from, name, ^name"
	data := sketched(map[string]string{
		"shop":  "Bike from Frame; Bike from Wheel",
		"left":  "Frame soldTo Shop; Frame from Tube; Frame from Steel",
		"right": "Wheel soldTo Shop; Wheel from Wire; Wheel from Steel",
		"mill": `Tube soldTo Left; Wire soldTo Right; Steel soldTo Left; Steel soldTo Right; Steel from Iron; Steel grade "LEFT-grade";
			Tube from LEFT_Ingot; LEFT_Ingot from LEFT_Ore; LEFT_Ingot name "LEFT-name";
			Wire from RIGHT_Ingot; RIGHT_Ingot from RIGHT_Ore; RIGHT_Ingot name "RIGHT-name"`,
		"mine": "LEFT_Ore soldTo Mill; RIGHT_Ore soldTo Mill; LEFT_Ore from LEFT_Pit; RIGHT_Ore from RIGHT_Pit",
	})
	return nettest.Start(t, data, admitting(t, map[string]callers{
		"shop":  {"left": grant("Frame", "from"), "right": grant("Wheel", "from")},
		"left":  {"shop": grant("Shop/^soldTo", steps+", grade"), "mill": grant("Frame/from", steps+", grade")},
		"right": {"shop": grant("Shop/^soldTo", steps+", grade"), "mill": grant("Wheel/from", steps+", grade")},
		"mill":  {"left": grant("Left/^soldTo", steps+", grade"), "right": grant("Right/^soldTo", steps), "mine": nothing},
		"mine":  {"mill": grant("Mill/^soldTo", steps+", grade")},
	}, nettest.Options{Partners: tied("shop-left", "shop-right", "left-mill", "right-mill", "mill-mine"), Through: taps.Through}))
}

func TestNeitherRivalGetsWhatIsGrantedToTheOther(t *testing.T) {
	taps := nettest.Proxies{}
	network := diamond(t, taps)
	want(t, network["shop"].Ask(t, "Bike/from+", asStaff), "Frame Wheel Tube Wire Steel Iron LEFT_Ingot LEFT_Ore LEFT_Pit RIGHT_Ingot RIGHT_Ore RIGHT_Pit")
	want(t, network["left"].Ask(t, "Frame/from+", asStaff), "Tube Steel Iron LEFT_Ingot LEFT_Ore LEFT_Pit")
	queries := []string{"from*", "from*/grade", "from*/name", "from*/name/^name", "{from|^from}*", ".*", "from*[name]/from", "from*/{name & from}", "from*/^."}
	for range 3 { // which rival's request reaches the mill first is a race
		for server, start := range map[string]string{"shop": "Bike", "left": "Frame", "right": "Wheel"} {
			for _, steps := range queries {
				for _, parameters := range []string{"format=json", "prune", "reach=all", "format=verdict"} {
					network[server].Query(t, start+"/"+steps, parameters, asStaff)
				}
			}
		}
	}
	network.AssertAtRest(t)
	for rival, other := range map[string]string{"left": "RIGHT", "right": "LEFT"} {
		traffic := taps.Take(rival)
		if before, after, leaked := strings.Cut(traffic, other); leaked {
			t.Errorf("%s was sent %q", rival, before[max(len(before)-150, 0):]+other+after[:min(len(after), 150)])
		}
		for _, own := range []string{"_Ingot", "_Pit", "-name"} {
			if !strings.Contains(traffic, strings.ToUpper(rival)+own) {
				t.Errorf("the tap on %s did not hear its own %s", rival, own)
			}
		}
	}
}

// The mill asks the mine about the ore once for each maker, and what the mine hands back is in only one's view.
func TestEachWayThroughASupplierGoesOnInItsOwnView(t *testing.T) {
	for _, makers := range []int{2, 8, 9, 10} {
		data := map[string]string{"shop": "Order from Ore", "mill": "Ore a Lot", "mine": "Ore a Lot"}
		files := map[string]callers{"shop": {}, "mill": {"mine": "rights: [read]"}, "mine": {"mill": "rights: [read]"}}
		ties, all := tied("mill-mine"), "Ore"
		for i := range makers {
			maker := fmt.Sprint("maker", i)
			data[maker], files[maker] = "Ore a Lot", callers{"shop": "rights: [read]", "mill": nothing}
			data["mine"] += fmt.Sprintf("; Ore from Slag%d", i)
			data["mill"] += fmt.Sprintf("; Slag%d from Coke%[1]d; Ore soldTo M%[1]d; Slag%[1]d soldTo M%[1]d", i)
			files["mill"][maker], files["shop"][maker] = grant(fmt.Sprintf("M%d/^soldTo", i), "from"), nothing
			ties.Join("shop", maker)
			ties.Join(maker, "mill")
			all += fmt.Sprintf(" Slag%d Coke%[1]d", i)
		}
		answer := nettest.Start(t, sketched(data), admitting(t, files, nettest.Options{Partners: ties}))["shop"].Ask(t, "Order/from+", asStaff)
		if makers <= 8 {
			want(t, answer, all)
			continue
		}
		// Each way that is not walked costs its maker's coke, and the answer says so.
		if lost := len(strings.Fields(all)) - len(answer.Matches); answer.Complete || lost > makers-8 {
			t.Errorf("%d makers: complete %v, with %d matches lost", makers, answer.Complete, lost)
		}
		for _, problem := range answer.Errors {
			if problem.Code != result.TooManyWays {
				t.Errorf("%d makers: %v", makers, problem)
			}
		}
	}
}
