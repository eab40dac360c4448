package logs

import (
	"regexp"
	"slices"
)

var (
	lotWord   = regexp.MustCompile(`(?i)\blot|batch|serial|charge|\btlc\b`)
	notBooked = regexp.MustCompile(`(?i)^(cancel|draft|void|pending|waiting|planned|storniert)`)
)

// askForTheRest asks about what a recall needs and no column was found for, and about the columns that may be it.
func (g *guess) askForTheRest() {
	if g.open != nil {
		g.ask("What do the types %q mean? Each is one of %s, or a reversal such as used-reversal.", g.open[:min(len(g.open), 20)], listOf(actions, word))
	}
	isTraded := g.kind == receipts || g.kind == shipments || slices.ContainsFunc(g.types, func(rule typeRule) bool { return rule.meaning.action == received || rule.meaning.action == shipped })
	isJoined := slices.ContainsFunc(g.types, func(rule typeRule) bool { return slices.Contains([]action{used, made, converted}, rule.meaning.action) })
	for _, need := range []struct {
		isNeeded bool
		roles    []role
	}{
		{true, []role{roleDate}},
		{g.kind != transfers, []role{roleProduct, roleProductName, roleGTIN}},
		{g.kind != transfers, []role{roleLot, roleSerial, rolePartyLot}},
		{!g.has(roleSerial), []role{roleQuantity}},
		{isTraded, []role{roleParty, rolePartyName}},
		{isJoined, []role{roleOrder, roleDocument}},
		{g.kind == production, []role{roleInputLot, roleInputSerial}},
	} {
		if need.isNeeded && !slices.ContainsFunc(need.roles, g.has) {
			g.ask("Which column is the %s, if any?", need.roles[0])
		}
	}
	if (g.kind == receipts || slices.ContainsFunc(g.types, func(rule typeRule) bool { return rule.meaning.action == received })) && g.has(roleLot) && !g.has(rolePartyLot) {
		g.assumptions++
		g.ask("Is the lot of a receipt the supplier's own code? It is taken for that. If not, export the supplier's too, as party-lot.")
	}
	for _, p := range g.profiles {
		switch {
		case p.isTaken || p.values == nil:
		case lotWord.MatchString(p.heading) && !p.mostly(isDate):
			g.ask("Is %q a lot or serial that a recall should follow? It has no role now.", p.heading)
		case slices.ContainsFunc(p.values, notBooked.MatchString):
			g.ask("Are the rows whose %q is %q real? They are read as such: else leave them out of the export.", p.heading, p.values[slices.IndexFunc(p.values, notBooked.MatchString)])
		}
	}
}
