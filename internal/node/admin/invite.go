package admin

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/wire/joining"
)

const (
	codeLifetime = 7 * 24 * time.Hour
	// keptAfter is how long a code that has expired is told from one that never was.
	keptAfter = 90 * 24 * time.Hour

	invitationKeys = source.SecretRecords + "invitation/"
)

// Invitation is one that waits for its answer. Its code is told only when it is made.
type Invitation struct {
	Terms
	Expires time.Time `json:"expires"`
	Code    string    `json:"code,omitempty"`
	// ByHand is set if other machines cannot reach this server, so that a person must bring the answer.
	ByHand bool `json:"by_hand,omitempty"`
}

// invited is the record of an invitation.
type invited struct {
	Sent   joining.Invitation `json:"sent"`
	Secret joining.Secret     `json:"secret"`
	Party  []string           `json:"party"`
	// Taker is the proof of the one answer that it takes. IsOver is set once that is a partner, or it is withdrawn.
	Taker  []byte `json:"taker,omitempty"`
	IsOver bool   `json:"over,omitempty"`
}

func (i *invited) terms() Terms { return Terms{i.Sent.To, i.Sent.As, i.Party, i.Sent.Shows} }

// Invite makes a code, in place of any earlier one for that name.
func (a *Admin) Invite(ctx context.Context, terms Terms) (Invitation, error) {
	if terms.Party == nil {
		terms.Party = []string{terms.Name}
	}
	end, err := a.begin(ctx)
	if err != nil {
		return Invitation{}, err
	}
	defer end()
	if err := cmp.Or(a.checkNewName(terms.Name), terms.check()); err != nil {
		return Invitation{}, err
	}
	if _, err := a.withdraw(ctx, terms.Name); err != nil {
		return Invitation{}, err
	}
	secret := joining.NewSecret()
	sent := joining.Invitation{From: a.Self(), To: terms.Name, As: terms.Role, Shows: terms.Shows, Expires: a.Now().Add(codeLifetime).UTC().Truncate(time.Second), Machine: a.Machine, Key: secret.Public()}
	kept, err := json.Marshal(invited{Sent: sent, Secret: secret, Party: terms.Party})
	if err == nil {
		err = a.Node.Records.Save(ctx, source.Record{Key: invitationKeys + sent.ID(), Value: kept})
	}
	return Invitation{Terms: terms, Expires: sent.Expires, Code: sent.Code(), ByHand: sent.From.SeenFrom("").URL == ""}, err
}

func (a *Admin) invitations(ctx context.Context) ([]invited, error) {
	records, err := a.Node.Records.Records(ctx, invitationKeys)
	all := make([]invited, len(records))
	for i, record := range records {
		err = cmp.Or(err, json.Unmarshal(record.Value, &all[i]))
	}
	return all, err
}

func (a *Admin) openInvitations(ctx context.Context) ([]Invitation, error) {
	all, err := a.invitations(ctx)
	open := []Invitation{}
	for _, i := range all {
		if !i.IsOver {
			open = append(open, Invitation{Terms: i.terms(), Expires: i.Sent.Expires, ByHand: i.Sent.From.SeenFrom("").URL == ""})
		}
	}
	slices.SortFunc(open, func(a, b Invitation) int { return cmp.Compare(a.Name, b.Name) })
	return open, err
}

func (a *Admin) updateInvitation(ctx context.Context, id string, change func(*invited) error) error {
	return source.UpdateRecord(ctx, a.Node.Records, invitationKeys+id, func(old []byte) ([]byte, error) {
		var kept invited
		if old == nil {
			return nil, errUnknownCode
		} else if err := json.Unmarshal(old, &kept); err != nil {
			return nil, err
		} else if err := change(&kept); err != nil {
			return nil, err
		}
		return json.Marshal(kept)
	})
}

var (
	errUnknownCode = refusal(Unknown, "this server made no such invitation: the code is another server's, or was altered")
	errUsed        = refusal(Used, "the code has been used, and works only once: a new invitation is needed")
)

// withdraw ends the invitations for a name, and forgets any that are long past.
func (a *Admin) withdraw(ctx context.Context, name string) (found bool, err error) {
	all, err := a.invitations(ctx)
	for _, i := range all {
		switch {
		case err != nil:
		case i.Sent.To == name && !i.IsOver:
			found, err = true, a.closeInvitation(ctx, i.Sent.ID())
		case a.Now().Sub(i.Sent.Expires) > keptAfter:
			err = source.UpdateRecord(ctx, a.Node.Records, invitationKeys+i.Sent.ID(), func([]byte) ([]byte, error) { return nil, nil })
		}
	}
	return found, err
}

// answered is an answer that someone who had a known invitation has signed.
type answered struct {
	joining.Answer
	invited
	pact joining.Pact
}

func (r *answered) joined() Joined {
	return Joined{Terms: r.terms(), URL: r.From.URL, Base: r.From.Base, TheirRole: r.As, TheyShow: r.Shows, IsAnswer: true}
}

// readAnswer costs little, since anyone may send one.
func (a *Admin) readAnswer(ctx context.Context, code string) (read answered, err error) {
	if read.Answer, err = joining.ReadAnswer(code); err != nil {
		return read, refusalOfCode(err)
	} else if !joining.IsID(read.Invitation) {
		return read, errUnknownCode
	}
	switch record, err := a.Node.Records.Record(ctx, invitationKeys+read.Invitation); {
	case err != nil:
		return read, err
	case record.Value == nil || a.File == nil:
		return read, errUnknownCode
	default:
		if err := json.Unmarshal(record.Value, &read.invited); err != nil {
			return read, err
		}
	}
	if read.pact, err = joining.NewPact(read.Sent, read.Secret, read.Key); err != nil || !read.pact.Signed(read.Answer) || !areTerms(read.As, read.Shows) {
		return read, refusalOfCode(joining.ErrAltered)
	}
	read.From = read.From.SeenFrom(a.Machine)
	return read, nil
}

func (i *invited) checkOpen(proof []byte, now time.Time) error {
	switch {
	case i.Taker != nil && (i.IsOver || !bytes.Equal(i.Taker, proof)):
		return errUsed
	case i.IsOver:
		return refusal(Used, "the invitation was withdrawn, or a newer one took its place")
	default:
		return checkExpiry(i.Sent, now)
	}
}

func checkExpiry(invitation joining.Invitation, now time.Time) error {
	if !now.Before(invitation.Expires) {
		return refusal(Expired, "the code expired on %s: a new invitation is needed", invitation.Expires.Format(time.DateOnly))
	}
	return nil
}

// Accept takes an answer that the other server has delivered. It takes the same one again, since a receipt can be lost.
func (a *Admin) Accept(ctx context.Context, code string) (Joined, joining.Receipt, error) {
	read, err := a.readAnswer(ctx, code)
	if err == nil {
		err = a.accept(ctx, &read)
	}
	if err != nil {
		return Joined{}, joining.Receipt{}, err
	}
	return read.joined(), read.pact.Receipt(), nil
}

func (a *Admin) accept(ctx context.Context, read *answered) error {
	end, err := a.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	ownToken, itsToken := read.pact.Tokens()
	if _, isPartner := a.Node.Guard.Access().Callers[access.Hash(access.TokenPrefix+itsToken)]; !isPartner {
		// The claim comes first, so that a code tries one namespace and cannot be used to learn who else is a partner.
		if err := a.updateInvitation(ctx, read.Invitation, func(kept *invited) error {
			err := kept.checkOpen(read.Proof, a.Now())
			kept.Taker = read.Proof
			return err
		}); err != nil {
			return err
		}
		if err := cmp.Or(a.checkNewName(read.Sent.To), a.checkFirm(read.From)); err != nil {
			a.Node.Logger.Warn("the answer to an invitation is refused", "invited", read.Sent.To, "cause", err)
			return cmp.Or(a.closeInvitation(ctx, read.Invitation), // the other firm reads this, so it names no third
				refusal(Taken, "the name, namespace or address of the invited firm cannot be used, as the inviter's log says: mend that, and invite again"))
		}
		if err := a.addPartner(ctx, read.terms(), read.From, itsToken, ownToken); err != nil {
			return err
		}
	}
	return a.closeInvitation(ctx, read.Invitation)
}

func (a *Admin) closeInvitation(ctx context.Context, id string) error {
	return a.updateInvitation(context.WithoutCancel(ctx), id, func(kept *invited) error { kept.IsOver = true; return nil })
}
