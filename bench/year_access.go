package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"pets/internal/policy/access"
)

// The steps are those of exampledata/grants/kitchen.yaml.
const (
	traceSteps = "trace:madeFrom, trace:contains, trace:product, rdfs:label, a, trace:uses, trace:item, trace:quantity, trace:unit, " +
		"trace:inputsUnknown, trace:lot, owl:sameAs, ^owl:sameAs"
	recallSteps = "^trace:madeFrom, ^trace:contains, trace:product, rdfs:label, a, trace:event, trace:sender, trace:receiver, epcis:eventTime, " +
		"epcis:bizStep, epcis:bizLocation, epcis:readPoint, trace:lot, ^trace:lot, trace:nearTwin, ^trace:nearTwin, owl:sameAs, ^owl:sameAs"
)

// The parties that each firm buys from and sells to. A party's caller and token are its name without the slash.
var (
	suppliersOf = [3][]string{maker: numbered("supplier", yearSuppliers), shops: {"maker"}}
	customersOf = [3][]string{maker: numbered("shop", yearShops), supplier: {"maker"}}
)

// accessFile takes the firms whose servers a firm is linked to.
func (r *yearRun) accessFile(firm int, linked []int) string {
	text := fmt.Sprintf("callers:\n- {name: staff, hash: %q, rights: [read, write, private]}\n", access.Hash("staff"))
	if r.lab.year.roles {
		text += rolesAt(firm, linked)
	} else {
		text += grantsAt(firm)
	}
	check(os.WriteFile(r.path("access-", firm, ".yaml"), []byte(text), 0o600))
	return r.path("access-", firm, ".yaml")
}

// grantsAt grants a firm's suppliers a recall, and its customers a trace.
func grantsAt(firm int) (text string) {
	grant := func(parties []string, role, steps string) {
		for _, party := range parties {
			name := strings.ReplaceAll(party, "/", "")
			text += fmt.Sprintf("- {name: %s, hash: %q, grant: {from: [<%s>/^trace:%s/^trace:event], steps: [%s]}}\n", name, access.Hash(name), thing("%s", party), role, steps)
		}
	}
	grant(suppliersOf[firm], "sender", recallSteps)
	grant(customersOf[firm], "receiver", traceSteps)
	return text
}

// rolesAt shows them the same. A recall asks the partners that have roles, so only those whose servers run have one.
func rolesAt(firm int, linked []int) string {
	callers, partners := "", "partners:\n"
	for role, parties := range [][]string{suppliersOf[firm], customersOf[firm]} {
		for _, party := range parties {
			name := strings.ReplaceAll(party, "/", "")
			if !slices.ContainsFunc(linked, func(other int) bool { return firmNames[other] == name }) {
				continue
			}
			callers += fmt.Sprintf("- {name: %s, hash: %q}\n", name, access.Hash(name))
			partners += fmt.Sprintf("- {name: %s, token: %q, role: %s, party: %q, shows: chain}\n", name, firmNames[firm], []string{"supplier", "customer"}[role], thing("%s", party))
		}
	}
	return callers + partners
}

func numbered(word string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(word, "/", i))
	}
	return names
}
