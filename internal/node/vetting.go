package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pets/internal/ingest"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
)

// ErrOnlyCaptures is in each refusal of a caller that has the right capture, and not write.
var ErrOnlyCaptures = errors.New("that needs a token with the right write")

// anonymousFeed takes the captures of callers that have no name.
const anonymousFeed = "capture"

// OwnFeed is where the caller's captures go.
func (e *Editor) OwnFeed() string { return cmp.Or(e.session.Caller.Name, anonymousFeed) }

func (e *Editor) checkFeed(into ingest.Into) error {
	if e.onlyCaptures && (into.Feed.Name != e.OwnFeed() || into.Replace || into.Feed.Every != 0) {
		return fmt.Errorf("this caller may only add to the feed %s: %w", e.OwnFeed(), ErrOnlyCaptures)
	}
	return nil
}

// vetting holds one write to its caller's rights.
type vetting struct {
	editor    *Editor
	ctx       context.Context
	feed      string
	withdrawn rdf.Withdrawals
	public    source.Catalog // set if the caller may not see all
}

func (e *Editor) vet(ctx context.Context, feed string) *vetting {
	return &vetting{editor: e, ctx: ctx, feed: feed, withdrawn: rdf.Withdrawals{}}
}

func isOfNetwork(term rdf.Term) bool { return strings.HasPrefix(string(term), "<"+rdf.NamespaceNode) }

// isOnlyAnEventID is false of a name that a lot may have too. Its tombstone would keep out all that others say of the lot.
func isOnlyAnEventID(name rdf.Term) bool {
	return slices.ContainsFunc([]string{"<urn:uuid:", "<ni:", "<" + rdf.NamespaceSameID}, func(start string) bool { return strings.HasPrefix(string(name), start) })
}

func (v *vetting) before(emit func(rdf.Triple) error) func(rdf.Triple) error {
	return func(t rdf.Triple) error {
		switch v.withdrawn.Note(t); {
		case !v.editor.onlyCaptures:
		case isOfNetwork(t.P) || isOfNetwork(t.O):
			return fmt.Errorf("the upload has a private mark or a pointer to a server: %w", ErrOnlyCaptures)
		case t.IsTombstone() && !isOnlyAnEventID(t.S):
			return fmt.Errorf("the upload withdraws an event whose ID is no UUID and no hash: %w", ErrOnlyCaptures)
		}
		return emit(t)
	}
}

func (v *vetting) plan(before source.Snapshot) (*source.Removal, error) {
	hides, err := v.editor.session.hidesAny(v.ctx, before)
	if hides {
		v.public = privacy.View(before, false, v.editor.session.node.Logger).Catalog()
	}
	if err != nil || !hides && !v.editor.onlyCaptures {
		return nil, err
	}
	switch isOwn, err := v.withdrawsOnlyOwn(before.(source.Fed)); {
	case err != nil || isOwn:
		return nil, err
	case v.editor.onlyCaptures:
		return nil, fmt.Errorf("the upload withdraws an event that another feed tells of: %w", ErrOnlyCaptures)
	default:
		return nil, ErrMayNotWithdraw
	}
}

// withdrawsOnlyOwn reports whether the write's tombstones touch nothing but what its caller has captured.
func (v *vetting) withdrawsOnlyOwn(before source.Fed) (bool, error) {
	for event := range v.withdrawn {
		if v.feed != v.editor.OwnFeed() || !isOnlyAnEventID(event) {
			return false, nil
		}
		for _, pattern := range []rdf.Triple{{S: event}, {O: event}} {
			feeds, err := before.FeedsOf(v.ctx, pattern)
			if err != nil || slices.ContainsFunc(feeds, func(name string) bool { return name != v.feed }) {
				return false, err
			}
		}
	}
	return true, nil
}

// checkLoss comes after plan. Without it, replacing a feed that has a mark would lay private triples bare.
func (v *vetting) checkLoss(t rdf.Triple) error {
	if v.public == nil {
		return nil
	}
	isPublic, err := source.Has(v.ctx, v.public, t)
	if err == nil && !isPublic {
		return ErrMayNotRemove
	}
	return err
}
