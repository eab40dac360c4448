package expand

import (
	"context"
	"errors"
	"slices"

	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
)

// Outlet takes events, and does not keep their list.
type Outlet interface {
	Emit(events ...protocol.Event)
}

// Ledger keeps what has become of each node on this server, and says it in
// events. No event that it makes names a hidden node.
type Ledger struct {
	out     Outlet
	waiting []protocol.Event // for the outlet
	job     protocol.Job
	terms   *refs.Terms
	self    refs.Ref // this server's name
	// describe words an error of the source.
	describe func(error) string

	flags          refs.Array[nodeFlags]
	hidden         privateGraph
	hiddenProblems map[protocol.Event]*hiddenProblem // at hidden nodes, by the problem without its node
	unsettled      []refs.Ref                        // reached since the last settling
	pointed        []refs.Ref                        // handed over to this server since then
	abandoned      []refs.Ref                        // met after the context had ended
	warned         map[result.Warning]bool
	shares         bool // a node was handed on without a pointer
}

type nodeFlags uint16

const (
	isReached    nodeFlags = 1 << iota
	isPointedTo            // a peer handed it over
	isHandedOver           // its homes will say whether it is an end
	isMatched
	isLeft      // a step was taken from it, or a problem cut one
	isListed    // among the objects to inspect
	isInspected // its pointers are known
	isFalse     // it points to another server
	isSpread    // and to more than one
	isHidden    // an alias inside a hidden stretch
	isSought    // a start that this server does not describe
)

// NewLedger returns the ledger of the server called self.
func NewLedger(self string, job protocol.Job, terms *refs.Terms, describe func(error) string) *Ledger {
	return &Ledger{job: job, terms: terms, self: terms.OfText(self), describe: describe}
}

// SendTo says where events go from now on.
func (l *Ledger) SendTo(out Outlet) { l.out = out }

// mostWaiting events fit the processor's nearest cache.
const mostWaiting = 512

// Emit passes on an event as it is, by the next Flush.
func (l *Ledger) Emit(event protocol.Event) { *l.next() = event }

func (l *Ledger) next() *protocol.Event {
	if len(l.waiting) == cap(l.waiting) {
		l.makeRoom()
	}
	l.waiting = l.waiting[:len(l.waiting)+1]
	return &l.waiting[len(l.waiting)-1]
}

func (l *Ledger) makeRoom() {
	if len(l.waiting) < mostWaiting {
		l.waiting = slices.Grow(l.waiting, max(3*len(l.waiting), 32))
	} else {
		l.Flush()
	}
}

// Flush gives the outlet the events so far.
func (l *Ledger) Flush() {
	if len(l.waiting) > 0 {
		l.out.Emit(l.waiting...)
		l.waiting = l.waiting[:0]
	}
}

func (l *Ledger) has(node refs.Ref, flags nodeFlags) bool {
	return int(node) < len(l.flags) && l.flags[node]&flags != 0
}

// mark sets flags, and reports whether that is news.
func (l *Ledger) mark(node refs.Ref, flags nodeFlags) bool {
	l.flags.Cover(int(node) + 1)
	state := &l.flags[node]
	before := *state
	*state |= flags
	return *state != before
}

// visible returns the node that stands for another in an event.
func (l *Ledger) visible(node refs.Ref) refs.Ref {
	if l.has(node, isHidden) {
		return l.hidden.firstOrigin(node)
	}
	return node
}

func (l *Ledger) noteReached(s State) {
	pointed := s.Pointed && l.mark(s.Node, isPointedTo)
	if pointed {
		l.pointed = refs.Append(l.pointed, s.Node)
	}
	if !l.job.MatchesOnly && (l.mark(s.Node, isReached) || pointed) {
		l.unsettled = refs.Append(l.unsettled, s.Node)
	}
}

// Match reports a match, once.
func (l *Ledger) Match(node refs.Ref) {
	switch {
	case !l.mark(node, isMatched):
	case l.has(node, isHidden) && l.job.Verdict:
		l.Deny(node, result.PrivateVerdict, "")
	case l.has(node, isHidden):
		l.WarnOfSelf(result.PrivateNodes)
	default:
		*l.next() = protocol.Event{Kind: protocol.EventMatch, Node: node}
	}
}

// Warn reports a warning, once.
func (l *Ledger) Warn(warning result.Warning) {
	if l.warned == nil {
		l.warned = map[result.Warning]bool{}
	}
	if !l.warned[warning] {
		l.warned[warning] = true
		l.Emit(protocol.WarningEvent(l.terms, warning))
	}
}

// WarnOfSelf reports a warning about this server.
func (l *Ledger) WarnOfSelf(code result.Code) {
	l.Warn(result.Warning{Code: code, Server: l.terms.Text(l.self)})
}

// LeaveUndone keeps a node that no problem will name from passing as an end,
// which a server that only points to it may have said it is.
func (l *Ledger) LeaveUndone(node refs.Ref) {
	if node = l.visible(node); l.mark(node, isLeft) && !l.job.MatchesOnly {
		l.Emit(protocol.Event{Kind: protocol.EventTook, Node: node})
	}
}

// OwnProblem reports a problem of this server at some nodes.
func (l *Ledger) OwnProblem(problem result.Problem, flags uint32, nodes ...refs.Ref) {
	problem.Server = l.terms.Text(l.self)
	event := protocol.ProblemEvent(l.terms, problem, flags)
	for _, node := range nodes {
		l.Problem(event.At(node))
	}
}

// Deny reports that the caller may not go on from a node.
func (l *Ledger) Deny(node refs.Ref, code result.Code, subject string) {
	l.OwnProblem(result.Denial(code, subject), 0, node)
}

// Limit reports that one of this server's limits has cut the walk at a node.
func (l *Ledger) Limit(node refs.Ref, flags uint32, detail string) {
	l.OwnProblem(result.Problem{Kind: result.ProblemLimit, Detail: detail}, flags, node)
}

// Problem reports that the walk was cut at a node.
func (l *Ledger) Problem(problem protocol.Event) {
	if l.shares && problem.Detail&protocol.FlagVague != 0 {
		problem.Detail |= protocol.FlagShared
	}
	node := problem.Node
	l.mark(l.visible(node), isLeft)
	if !l.has(node, isHidden) {
		l.Emit(problem)
		return
	}
	if problem.Node = 0; l.hiddenProblems == nil {
		l.hiddenProblems = map[protocol.Event]*hiddenProblem{}
	}
	if l.hiddenProblems[problem] == nil {
		l.hiddenProblems[problem] = &hiddenProblem{told: map[refs.Ref]bool{}}
	}
	l.hiddenProblems[problem].aliases = append(l.hiddenProblems[problem].aliases, node)
}

// hiddenProblem is a problem at hidden nodes. It is reported at each public node that
// leads to them, when the work so far is done and all those are known.
type hiddenProblem struct {
	aliases []refs.Ref
	told    map[refs.Ref]bool
}

func (l *Ledger) reportHiddenProblems() {
	for problem, t := range l.hiddenProblems {
		for _, problem.Node = range l.hidden.originsOf(t.aliases) {
			if !t.told[problem.Node] {
				t.told[problem.Node] = true
				l.Emit(problem)
			}
		}
	}
}

// StoreProblem reports that the source did not answer for some nodes.
func (l *Ledger) StoreProblem(ctx context.Context, nodes []refs.Ref, err error) {
	if errors.Is(ctx.Err(), context.Canceled) {
		l.abandoned = append(l.abandoned, nodes...)
		return
	}
	if ctx.Err() != nil {
		err = errors.New("the query's time ran out before the data source answered")
	}
	l.OwnProblem(result.Problem{Kind: result.ProblemStore, Detail: l.describe(err)}, 0, nodes...)
}

// settle reports the nodes that this server is done with, and never left.
func (l *Ledger) settle() {
	l.reportHiddenProblems()
	for _, node := range l.unsettled {
		switch {
		case l.has(node, isLeft) || l.has(node, isHandedOver) && !l.has(node, isPointedTo):
		case l.has(node, isHidden):
			l.WarnOfSelf(result.PrivateNodes)
		case l.has(node, isPointedTo) && !l.has(node, isFalse) && !l.job.Everywhere: // else every server is handed it
			l.Emit(protocol.Event{Kind: protocol.EventDeadEnd, Node: node, Server: l.self})
		default:
			l.Emit(protocol.Event{Kind: protocol.EventDeadEnd, Node: node})
		}
	}
	l.unsettled = l.unsettled[:0]
	l.Flush()
}
