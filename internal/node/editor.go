package node

import (
	"context"
	"errors"

	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
)

// ErrReadOnly refuses a write to a source that takes none.
var ErrReadOnly = errors.New("this server's data cannot be changed through it: only a server started with --store takes writes")

// Editor is one request of a caller with the right write, which reaches all the data that is not private, or with the right capture.
type Editor struct {
	session               *Session
	writer                source.Writer
	mayRead, onlyCaptures bool
}

// Edit begins a write. The editor must be closed.
func (n *Node) Edit(ctx context.Context, caller access.Caller) (*Editor, error) {
	writer, writable := n.Config.Data.(source.Writer)
	if !writable {
		return nil, ErrReadOnly
	}
	session, err := n.Open(ctx, access.Caller{Name: caller.Name, Rights: caller.Rights | access.Read})
	return &Editor{session, announcing{writer, n}, caller.May(access.Read), !caller.May(access.Write)}, err
}

// announcing keeps a write from being acknowledged while a partner could miss it, and yet call an answer complete.
type announcing struct {
	source.Writer
	node *Node
}

func (a announcing) Write(ctx context.Context, write source.Write) (source.Written, error) {
	written, err := a.Writer.Write(ctx, write)
	if err == nil {
		_ = a.node.meetPartners(ctx) // answers are stale until it succeeds
		a.node.announce(ctx)
	}
	return written, err
}

// Close ends the request.
func (e *Editor) Close() { e.session.Close() }

// Prefixes returns those that the names in a pattern may use.
func (e *Editor) Prefixes(ctx context.Context) (rdf.Prefixes, error) {
	return e.session.Walker.Prefixes(ctx)
}

// Remove spares what the caller may not see, and reports whether there may have been any. Else
// the count would give private triples away, and removing a mark would lay them bare.
func (e *Editor) Remove(ctx context.Context, pattern rdf.Triple) (written source.Written, spared bool, err error) {
	written, err = e.writer.Write(ctx, source.Write{Plan: func(before source.Snapshot) (*source.Removal, error) {
		removal := &source.Removal{Pattern: pattern}
		if hides, err := e.session.hidesAny(ctx, before); err != nil || !hides {
			return removal, err
		}
		visible, err := privacy.View(before, false, e.session.node.Logger).Catalog().Match(ctx, pattern, 0)
		removal.Only = make(map[rdf.Triple]bool, len(visible))
		for _, triple := range visible {
			removal.Only[triple] = true
		}
		spared = !removal.Only[pattern] // a pattern that is one public triple fits no other
		return removal, err
	}})
	return written, spared, err
}
