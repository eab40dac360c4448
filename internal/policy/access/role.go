package access

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Role is what a partner is to this firm. It stands in place of a grant's queries and steps.
type Role struct {
	Supplier, Customer bool
	// Parties are what this firm's own records call the partner: names, vendor numbers, GLNs or IRIs.
	Parties []string
	// ShowsChain shows what lies behind a customer's deliveries, and beyond a supplier's lots.
	ShowsChain bool
	// Base is the partner's namespace, if that is known.
	Base string
}

// ParseRole reads the words of an access file. Without shows, a role shows only the partner's own trade.
func ParseRole(role, shows string, parties []string) (*Role, error) {
	read := &Role{Supplier: role == "supplier" || role == "both", Customer: role == "customer" || role == "both", Parties: parties, ShowsChain: shows == "chain"}
	switch {
	case !read.Supplier && !read.Customer:
		return nil, fmt.Errorf("a role is supplier, customer or both, not %q", role)
	case shows != "" && shows != "own" && !read.ShowsChain:
		return nil, fmt.Errorf("shows is own or chain, not %q", shows)
	case len(parties) == 0 || slices.ContainsFunc(parties, func(party string) bool { return strings.TrimSpace(party) == "" }):
		return nil, errors.New("a role needs a party: what your own records call that firm, such as its name, its vendor number or its GLN")
	}
	return read, nil
}

func (r *Role) equal(other *Role) bool {
	if r == nil || other == nil {
		return r == other
	}
	return r.Supplier == other.Supplier && r.Customer == other.Customer && r.ShowsChain == other.ShowsChain && r.Base == other.Base && slices.Equal(r.Parties, other.Parties)
}

// RoleOf returns a partner's role, if it has one.
func (p *Policy) RoleOf(name string) *Role {
	if grant := p.Named(name).Grant; grant != nil {
		return grant.Role
	}
	return nil
}

// addRole gives a partner's role to each caller of its name.
func (p *Policy) addRole(partner Partner) error {
	if partner.Role == "" && partner.Shows == "" && partner.Party == nil {
		return nil
	}
	role, err := ParseRole(partner.Role, partner.Shows, partner.Party)
	if err != nil {
		return err
	}
	role.Base = partner.Base
	if p.Named(partner.Name).Grant != nil {
		return errors.New("it has a role, and a grant under callers; a role takes the place of a grant")
	}
	grant := &Grant{Role: role}
	p.Callers["role of "+partner.Name] = Caller{Name: partner.Name}
	for key, caller := range p.Callers {
		if caller.Name == partner.Name {
			caller.Grant = grant
			p.Callers[key] = caller
		}
	}
	p.warnOfReach(p.Named(partner.Name), partner.Line)
	return nil
}

// Words is a list of texts, of which a single one needs no brackets.
type Words []string

// UnmarshalYAML keeps each word as it is written, so that a vendor number has its leading zeros.
func (w *Words) UnmarshalYAML(decode func(any) error) error {
	var one string
	if decode(&one) == nil {
		*w = Words{one}
		return nil
	}
	return decode((*[]string)(w))
}
