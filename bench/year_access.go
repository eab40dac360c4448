package main

import (
	"fmt"
	"os"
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

// accessFile grants a firm's suppliers a recall, and its customers a trace.
func (y *year) accessFile(firm int) string {
	text := fmt.Sprintf("callers:\n- {name: staff, hash: %q, rights: [read, write, private]}\n", access.Hash("staff"))
	grant := func(parties []string, role, steps string) {
		for _, party := range parties {
			name := strings.ReplaceAll(party, "/", "")
			text += fmt.Sprintf("- {name: %s, hash: %q, grant: {from: [<%s>/^trace:%s/^trace:event], steps: [%s]}}\n", name, access.Hash(name), thing("%s", party), role, steps)
		}
	}
	grant(suppliersOf[firm], "sender", recallSteps)
	grant(customersOf[firm], "receiver", traceSteps)
	check(os.WriteFile(y.path("access-", firm, ".yaml"), []byte(text), 0o600))
	return y.path("access-", firm, ".yaml")
}

func numbered(word string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(word, "/", i))
	}
	return names
}
