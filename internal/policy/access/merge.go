package access

import (
	"fmt"
	"maps"
	"slices"
)

// Lists reports whether a caller or a partner has a name.
func (p *Policy) Lists(name string) bool {
	return p.ListsPartner(name) || slices.ContainsFunc(slices.Collect(maps.Values(p.Callers)), func(c Caller) bool { return c.Name == name })
}

// Merge adds the callers and partners of another policy, but for those whose names are taken.
func (p *Policy) Merge(other *Policy) {
	own := Policy{Callers: maps.Clone(p.Callers), Partners: p.Partners}
	for key, caller := range other.Callers {
		if own.Lists(caller.Name) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%s outranks the entry of that name in the store", caller.Name))
		} else if _, taken := p.Callers[key]; !taken {
			p.Callers[key] = caller
		}
	}
	for _, partner := range other.Partners {
		if !own.Lists(partner.Name) {
			p.Partners = append(p.Partners, partner)
			p.warnOfReach(p.Named(partner.Name), partner.Line)
		}
	}
}

// Owner is the caller that has a server's home, and so may do anything.
const Owner = "admin"

// AdmitOwner adds that caller. No partner may have its name, since a partner has the rights of its name.
func (p *Policy) AdmitOwner(token string) error {
	if p.ListsPartner(Owner) {
		return fmt.Errorf("no partner may be called %s", Owner)
	}
	p.Callers[Hash(token)] = Caller{Name: Owner, Rights: Read | Private | Write | Admin | Cases}
	return nil
}
