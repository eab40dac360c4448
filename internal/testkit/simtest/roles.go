package simtest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simulator"
	"pets/internal/wire"
)

// AsStaff is the parameter by which a firm's own people ask a network with roles. A partner's token is its name.
const AsStaff = "token=staff"

// Roles makes partners of the firms that trade, and of no others. A firm's party is its name, and its base https://NAME.example/.
type Roles struct {
	// Sales has pairs of a supplier and its customer.
	Sales [][2]string
	// Shows is what all firms show, but for those in ShowsAt.
	Shows   string
	ShowsAt map[string]string
	// Edit, if set, may change the text of a firm's access file.
	Edit func(firm, text string) string
}

// SalesOf lists those of a world.
func SalesOf(world *simulator.World) (sales [][2]string) {
	for _, firm := range world.Firms {
		for _, customer := range firm.Customers {
			sales = append(sales, [2]string{firm.Name, customer.Name})
		}
	}
	return sales
}

// Options is for Start.
func (r Roles) Options(t testing.TB) nettest.Options {
	ties := nettest.Ties{}
	for _, sale := range r.Sales {
		ties.Join(sale[0], sale[1])
	}
	return nettest.Options{Partners: ties, Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		var err error
		if server.Access, err = access.Parse([]byte(r.accessFile(name, ties[name]))); err != nil {
			t.Fatal(err)
		}
		for i := range server.Partners.List {
			server.Partners.List[i].Token = name
		}
	}}
}

func (r Roles) accessFile(firm string, partners []string) string {
	var callers, roles strings.Builder
	fmt.Fprintf(&callers, "callers:\n- {name: staff, hash: %q, rights: [read, write, private, admin]}\n", access.Hash("staff"))
	for _, partner := range partners {
		role := "both"
		if !slices.Contains(r.Sales, [2]string{firm, partner}) {
			role = "supplier"
		} else if !slices.Contains(r.Sales, [2]string{partner, firm}) {
			role = "customer"
		}
		fmt.Fprintf(&callers, "- {name: %s, hash: %q}\n", partner, access.Hash(partner))
		fmt.Fprintf(&roles, "- {name: %s, role: %s, party: [%[1]s], shows: %[3]s, base: \"https://%[1]s.example/\"}\n", partner, role, cmp.Or(r.ShowsAt[firm], r.Shows))
	}
	text := callers.String()
	if partners != nil {
		text += "partners:\n" + roles.String()
	}
	if r.Edit != nil {
		return r.Edit(firm, text)
	}
	return text
}
