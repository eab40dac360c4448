package access_test

import (
	"reflect"
	"strings"
	"testing"

	"pets/internal/policy/access"
)

func TestAPartnersRoleIsTheGrantOfItsCallers(t *testing.T) {
	policy, err := access.Parse([]byte(`
partners:
  - {name: nutco, role: supplier, party: 000710, base: "https://nutco.example/"}
  - {name: bistro, role: both, party: [Bistro, C-7], shows: chain}
callers:
  - {name: bistro, hash: "` + access.Hash("secret") + `"}
`))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := policy.RoleOf("nutco"), (&access.Role{Supplier: true, Parties: []string{"000710"}, Base: "https://nutco.example/"}); !reflect.DeepEqual(got, want) {
		t.Errorf("nutco has %+v, want %+v", got, want)
	}
	bistro, err := policy.Identify("secret")
	if want := (&access.Role{Supplier: true, Customer: true, ShowsChain: true, Parties: []string{"Bistro", "C-7"}}); err != nil || !bistro.IsUnderGrant() || !reflect.DeepEqual(bistro.Grant.Role, want) {
		t.Errorf("bistro is %+v, %v", bistro, err)
	}
}

func TestAMistakenRoleIsRefusedWithItsLine(t *testing.T) {
	for partner, want := range map[string]string{
		"{name: a, role: friend, party: A}":                                        "supplier, customer or both",
		"{name: a, party: A}":                                                      "supplier, customer or both",
		"{name: a, role: customer}":                                                "needs a party",
		"{name: a, role: customer, party: A, shows: all}":                          "own or chain",
		"{name: a, role: both, party: A}\ncallers: [{name: a, grant: {from: []}}]": "takes the place of a grant",
	} {
		if _, err := access.Parse([]byte("partners:\n  - " + partner)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "line 2") {
			t.Errorf("%s: %v, want %q on line 2", partner, err, want)
		}
	}
}
