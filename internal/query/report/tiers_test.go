package report_test

import (
	"fmt"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

const threeColumns = "show=origin,mass,suppliedBy/country"

// threeTiers is a bill of materials in which each part has ten, with a label, a
// quantity, an origin, a mass and one of 100 suppliers. The last level is on s2,
// the one above it on s1, and the others and the suppliers on s0.
func threeTiers(parts int) nettest.Data {
	data := nettest.Data{}
	add := func(server string, s, p, o rdf.Term) {
		data[server] = append(data[server], rdf.Triple{S: s, P: p, O: o})
	}
	point := func(from string, node rdf.Term, to string) {
		if from != to {
			add(from, node, rdf.PointsToServer, nettest.Name(to))
		}
	}
	home := func(part int) string { return nettest.ServerName(min(part*100/parts, 1) + min(part*10/parts, 1)) }
	supplier := func(number int) rdf.Term { return nettest.Name(fmt.Sprint("Firm", number%100)) }
	for number := range 100 {
		add("s0", supplier(number), nettest.Name("country"), rdf.Text(fmt.Sprint("Country ", number%20)))
	}
	for _, server := range []string{"s0", "s1", "s2"} {
		for other := range 3 {
			if name := nettest.ServerName(other); name != server {
				add(server, nettest.Name(name), rdf.HasIP, rdf.Text(name))
			}
		}
		for number := range 100 {
			point(server, supplier(number), "s0")
		}
	}
	for part := range parts {
		name, server := partName(part), home(part)
		add(server, name, rdf.Label, rdf.Text(fmt.Sprint("Part ", part)))
		add(server, name, nettest.Name("origin"), rdf.Text(fmt.Sprint("Region ", part%50)))
		add(server, name, nettest.Name("mass"), rdf.Typed(fmt.Sprint(part%997, ".5"), rdf.XSDDecimal))
		add(server, name, nettest.Name("suppliedBy"), supplier(part))
		if whole, use := (part-1)/10, nettest.Name(fmt.Sprint("use", part)); part > 0 {
			add(home(whole), partName(whole), rdf.MadeFrom, name)
			add(home(whole), partName(whole), rdf.Uses, use)
			add(home(whole), use, rdf.Item, name)
			add(home(whole), use, rdf.Quantity, rdf.Typed(fmt.Sprint(1+part%4), rdf.XSDInteger))
			point(home(whole), name, server)
		}
	}
	return data
}
