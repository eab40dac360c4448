package admin

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/wire"
	"pets/internal/wire/joining"
	"pets/internal/wire/partners"
)

// A joiner keeps its secret from the first try on, so that after a lost receipt it gives the same answer.
// Once it has joined the record says only that.
const (
	joiningKeys = source.SecretRecords + "joining/"
	hasJoined   = "joined"
)

// Join asks to take a code: an invitation, or the answer to one of this server's.
type Join struct {
	Code string `json:"code"`
	// Terms are for an invitation, which suggests the name and the role.
	Terms
	// ByHand leaves it to a person to take the answer to the inviter.
	ByHand bool `json:"by_hand,omitempty"`
	// DryRun only reads the code.
	DryRun bool `json:"dry_run,omitempty"`
}

// Joined is what two firms are to each other.
type Joined struct {
	Terms
	URL  string `json:"url,omitempty"`
	Base string `json:"base,omitempty"`
	// TheirRole is what this firm is to the other, and TheyShow what that shows it.
	TheirRole string `json:"their_role"`
	TheyShow  string `json:"they_show"`
	// IsAnswer is set if the code was an answer, and not an invitation.
	IsAnswer bool `json:"is_answer,omitempty"`
	// Answer, if set, must be taken to the inviter.
	Answer string `json:"answer,omitempty"`
}

var oppositeRoles = map[string]string{"supplier": "customer", "customer": "supplier", "both": "both"}

func areTerms(role, shows string) bool {
	_, err := access.ParseRole(role, shows, []string{"any"})
	return err == nil
}

func refusalOfCode(err error) error {
	if errors.Is(err, joining.ErrNoCode) {
		return refusal(Invalid, "%v", err)
	}
	return refusal(Altered, "%v", err)
}

// briefLinking is how long joining waits, so that the question which follows it reaches the new partner.
const briefLinking = 3 * time.Second

// Join makes the firm of a code a partner.
func (a *Admin) Join(ctx context.Context, asked Join) (Joined, error) {
	take := a.takeInvitation
	if joining.IsAnswer(asked.Code) {
		take = a.takeAnswer
	}
	joined, err := take(ctx, asked)
	if err == nil && !asked.DryRun && joined.Answer == "" {
		isLinked := func(status partners.Status) bool {
			return status.Name == joined.Name && status.State == partners.Linked
		}
		for began := time.Now(); time.Since(began) < briefLinking && !slices.ContainsFunc(a.Node.Partners.Statuses(false), isLinked); {
			time.Sleep(briefLinking / 100)
		}
	}
	return joined, err
}

func (a *Admin) takeInvitation(ctx context.Context, asked Join) (Joined, error) {
	invitation, err := joining.ReadInvitation(asked.Code)
	if err != nil {
		return Joined{}, refusalOfCode(err)
	} else if !areTerms(invitation.As, invitation.Shows) {
		return Joined{}, refusalOfCode(joining.ErrAltered)
	}
	inviter := invitation.From.SeenFrom(a.Machine)
	asked.Name, asked.Role = cmp.Or(asked.Name, inviter.Name), cmp.Or(asked.Role, oppositeRoles[invitation.As])
	if err := a.checkInvitation(ctx, invitation, &asked); err != nil {
		return Joined{}, err
	}
	joined := Joined{Terms: asked.Terms, URL: inviter.URL, Base: inviter.Base, TheirRole: invitation.As, TheyShow: invitation.Shows}
	if asked.DryRun {
		return joined, nil
	}
	answer, pact, err := a.answer(ctx, invitation, asked.Terms)
	if err != nil {
		return Joined{}, err
	}
	// No turn is held meanwhile: the other server may be joining this one.
	if asked.ByHand || inviter.URL == "" {
		joined.Answer = answer.Code()
	} else if err := joining.Deliver(ctx, a.Node.Config.Partners.Network, inviter, answer, pact); err != nil {
		return Joined{}, refusalOfDelivery(asked.Name, inviter.URL, err)
	}
	ctx = context.WithoutCancel(ctx)
	end, err := a.begin(ctx)
	if err != nil {
		return Joined{}, err
	}
	defer end()
	itsToken, ownToken := pact.Tokens()
	if err := a.addPartner(ctx, asked.Terms, inviter, itsToken, ownToken); err != nil {
		return Joined{}, err
	}
	return joined, source.UpdateRecord(ctx, a.Node.Records, joiningKeys+invitation.ID(), func([]byte) ([]byte, error) { return []byte(hasJoined), nil })
}

func (a *Admin) checkInvitation(ctx context.Context, invitation joining.Invitation, asked *Join) error {
	end, err := a.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	own, err := a.Node.Records.Record(ctx, invitationKeys+invitation.ID())
	tried, triedErr := a.Node.Records.Record(ctx, joiningKeys+invitation.ID())
	inviter := invitation.From.SeenFrom(a.Machine)
	switch {
	case err != nil || triedErr != nil:
		return cmp.Or(err, triedErr)
	case own.Value != nil:
		return refusal(Invalid, "that invitation is this server's own: send it to %s, who joins with it", invitation.To)
	case string(tried.Value) == hasJoined:
		return errUsed
	case inviter.URL == "" && a.Self().SeenFrom(invitation.Machine).URL == "":
		return refusal(Invalid, "neither server takes connections from the other's machine: one of them needs --listen and a public --url")
	}
	if err := cmp.Or(checkExpiry(invitation, a.Now()), a.checkFirm(inviter)); err != nil || asked.DryRun {
		return err
	}
	return cmp.Or(a.checkNewName(asked.Name), asked.check())
}

func (a *Admin) answer(ctx context.Context, invitation joining.Invitation, terms Terms) (joining.Answer, joining.Pact, error) {
	var secret joining.Secret
	if err := source.UpdateRecord(ctx, a.Node.Records, joiningKeys+invitation.ID(), func(old []byte) ([]byte, error) {
		if secret = old; old == nil {
			secret = joining.NewSecret()
		} else if string(old) == hasJoined {
			return nil, errUsed
		}
		return secret, nil
	}); err != nil {
		return joining.Answer{}, joining.Pact{}, err
	}
	pact, err := joining.NewPact(invitation, secret, invitation.Key)
	if err != nil {
		return joining.Answer{}, pact, refusalOfCode(err)
	}
	return pact.Sign(joining.Answer{Invitation: invitation.ID(), From: a.Self(), As: terms.Role, Shows: terms.Shows, Key: secret.Public()}), pact, nil
}

func refusalOfDelivery(name, url string, err error) error {
	if refused, is := errors.AsType[*joining.Refused](err); is {
		return refusal(cmp.Or(Code(refused.Code), Unreachable), "%s refuses: %s", name, refused.Message)
	} else if errors.Is(err, wire.ErrOtherKey) {
		return refusal(OtherKey, "the server at %s has another key than the one that made the code, so it is not taken for %s", url, name)
	}
	return refusal(Unreachable, "%s, at %s: %v", name, url, err)
}

func (a *Admin) takeAnswer(ctx context.Context, asked Join) (Joined, error) {
	read, err := a.readAnswer(ctx, asked.Code)
	if err != nil {
		return Joined{}, err
	}
	switch err := read.checkOpen(read.Proof, a.Now()); {
	case err != nil:
		return Joined{}, err
	case asked.Name != "" || asked.Role != "" || asked.Party != nil || asked.Shows != "":
		return Joined{}, refusal(Invalid, "that is the answer of %s, whose terms the invitation has settled: give it alone", read.Sent.To)
	case asked.DryRun:
		return read.joined(), nil
	default:
		return read.joined(), a.accept(ctx, &read)
	}
}
