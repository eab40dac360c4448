package admin

import (
	"cmp"
	"context"
	"slices"
	"time"

	"pets/internal/ingest/logs"
	"pets/internal/policy/access"
	"pets/internal/wire"
	"pets/internal/wire/joining"
)

// Terms say what another firm is to this one, and what it is shown.
type Terms struct {
	Name  string   `json:"name"`
	Role  string   `json:"role,omitempty"`
	Party []string `json:"party,omitempty"`
	Shows string   `json:"shows,omitempty"`
}

func (t *Terms) check() error {
	t.Shows = cmp.Or(t.Shows, "own")
	if _, err := access.ParseRole(t.Role, t.Shows, t.Party); err != nil {
		return refusal(Invalid, "%v", err)
	}
	return nil
}

// Partner is one that the access file lists.
type Partner struct {
	Terms
	URL  string `json:"url,omitempty"`
	Pin  string `json:"pin,omitempty"`
	Base string `json:"base,omitempty"`
}

// Overview is how a server is set up. It has no secret.
type Overview struct {
	Self joining.Firm `json:"self"`
	// MayChange is set if partners and people can be changed through the server.
	MayChange bool `json:"may_change"`
	// TakesFiles is set if it has a watched folder.
	TakesFiles  bool         `json:"takes_files"`
	Partners    []Partner    `json:"partners"`
	Invitations []Invitation `json:"invitations"`
	People      []Person     `json:"people"`
}

// Overview tells what is in force.
func (a *Admin) Overview(ctx context.Context) (overview Overview, err error) {
	overview = Overview{Self: joining.Firm{Name: a.Node.Config.Engine.Name}, MayChange: a.File != nil, TakesFiles: a.Folder != nil, Partners: []Partner{}, People: a.people()}
	if a.Self != nil {
		overview.Self = a.Self()
	}
	for _, p := range a.Node.Guard.Access().Partners {
		if p.Role != "" {
			p.Shows = cmp.Or(p.Shows, "own")
		}
		if address, err := wire.ParseAddress(p.URL); err == nil {
			address.User = nil
			p.URL = address.String()
		}
		overview.Partners = append(overview.Partners, Partner{Terms{p.Name, p.Role, p.Party, p.Shows}, p.URL, p.Pin, p.Base})
	}
	slices.SortFunc(overview.Partners, func(a, b Partner) int { return cmp.Compare(a.Name, b.Name) })
	overview.Invitations, err = a.openInvitations(ctx)
	return overview, err
}

// ChangePartner changes those of a partner's terms that are given.
func (a *Admin) ChangePartner(ctx context.Context, terms Terms) error {
	end, err := a.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	if !a.Node.Partners.Lists(terms.Name) {
		return refusal(Missing, "there is no partner %.70q", terms.Name)
	}
	defer a.awaitLogs(ctx)
	return a.change(ctx, terms.Name, func(document *access.Document) bool {
		return document.SetRole(access.Partner{Name: terms.Name, Role: terms.Role, Party: terms.Party, Shows: terms.Shows})
	})
}

// RemovePartner ends a partner's link and its token, or withdraws its invitation.
func (a *Admin) RemovePartner(ctx context.Context, name string) error {
	end, err := a.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	switch wasInvited, err := a.withdraw(ctx, name); {
	case err != nil:
		return err
	case a.Node.Partners.Lists(name):
		return a.change(ctx, name, func(document *access.Document) bool { return document.Remove(name) })
	case wasInvited:
		return nil
	default:
		return refusal(Missing, "there is no partner %.70q, and no invitation for one", name)
	}
}

// checkFirm looks at what another server says of itself. One that had the namespace or the address of a
// third could speak for it.
func (a *Admin) checkFirm(firm joining.Firm) error {
	address, err := wire.ParseAddress(firm.URL)
	if firm.URL != "" && (err != nil || address.User != nil) || firm.Pin.Check(firm.URL) != nil || firm.Base != "" && !logs.IsNamespace(firm.Base) {
		return refusal(Invalid, "the address or the namespace in the code cannot be used")
	}
	self := a.Self()
	for _, known := range append(slices.Clone(a.Node.Guard.Access().Partners), access.Partner{Name: self.Name, URL: self.URL, Base: self.Base}) {
		other, err := wire.ParseAddress(known.URL)
		if firm.Base != "" && firm.Base == known.Base || firm.URL != "" && err == nil && *other == *address {
			return refusal(Taken, "the code has the namespace or the address that %s has here: each firm needs a base and a url of its own", known.Name)
		}
	}
	return nil
}

// addPartner lists a firm, with the token that it shows and the one to show it.
func (a *Admin) addPartner(ctx context.Context, terms Terms, firm joining.Firm, itsToken, ownToken string) error {
	partner := access.Partner{Name: terms.Name, Role: terms.Role, Party: terms.Party, Shows: terms.Shows, Base: firm.Base}
	if firm.URL != "" {
		partner.URL, partner.Pin, partner.Token = firm.URL, string(firm.Pin), access.TokenPrefix+ownToken
	}
	defer a.awaitLogs(ctx)
	return a.add(ctx, terms.Name, func(document *access.Document) {
		document.AddCaller(terms.Name, access.TokenPrefix+itsToken, 0)
		document.AddPartner(partner)
	})
}

// briefLoad is well within what the other server waits for a receipt.
const briefLoad = 4 * time.Second

// awaitLogs gives them a moment to be read again, since they name a partner's lots in its namespace.
func (a *Admin) awaitLogs(ctx context.Context) {
	if a.Folder != nil {
		ctx, cancel := context.WithTimeout(ctx, briefLoad)
		defer cancel()
		_ = a.Folder.Change(ctx, "", func() error { return nil }) // else the folder does so by itself
	}
}
