package wire

import (
	"bytes"
	"context"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
	"pets/internal/wire/type1"
)

var (
	sampleGraph  = []rdf.Triple{{S: "<x:a>", P: "<x:p>", O: "<x:b>"}, {S: "<x:b>", P: "<x:p>", O: `"4"`}, {S: "<x:b>", P: rdf.PointsToServer, O: "<x:S>"}, {S: "<x:S>", P: rdf.HasIP, O: `"s"`}}
	sampleReport = protocol.Report{
		Terms: []rdf.Term{"<x:b>", "<x:p>", "_:c", `"s"`},
		Events: []protocol.Event{
			{Kind: protocol.EventEdge, Node: 1, Predicate: 2, Other: 3, Server: 4, Leaf: 1, Detail: 1},
			{Kind: protocol.EventMatch, Node: 3},
			{Kind: protocol.EventVerdict, Node: 1, Leaf: 1},
			{Kind: protocol.EventCut, Node: 3, Server: 4, Leaf: 1},
			{Kind: protocol.EventProblem, Node: 1, Other: 4, Server: 4, Leaf: 2},
		},
	}
)

// recorded returns the frames that a function puts into an answer.
func recorded(write func(*answer)) []byte {
	response := httptest.NewRecorder()
	a := &answer{out: OverHTTP(response)}
	write(a)
	a.end(budget.Stats{})
	return response.Body.Bytes()
}

func TestLongTermsAreSpreadOverFrames(t *testing.T) {
	long := rdf.Text(strings.Repeat("x", termBytesPerFrame/2))
	sent := protocol.Report{Terms: []rdf.Term{long, long, long, long, "<x:a>"}, Events: sampleReport.Events}
	var got protocol.Report
	count := 0
	for frames := bytes.NewReader(recorded(func(a *answer) { _ = a.Report(sent) })); ; count++ {
		frame, err := readFrame(frames)
		if err != nil || frame.Kind == frameEnd {
			break
		}
		if err := useReport(frame.Body, func(part protocol.Report) error {
			got.Terms, got.Events = append(got.Terms, part.Terms...), append(got.Events, part.Events...)
			return nil
		}); err != nil {
			t.Fatal(err)
		}
	}
	if count != 3 || !reflect.DeepEqual(got, sent) {
		t.Errorf("%d frames, %d terms, events %v", count, len(got.Terms), got.Events)
	}
}

// FuzzPacket feeds a server what a peer might send.
func FuzzPacket(f *testing.F) {
	sample := batchPacket{Batch: protocol.Batch{
		Job: protocol.Job{Path: "<x:a>/{<x:p>[!<x:q>]|^.}*", ExactTTL: true}, TimeLeft: time.Second, Told: []protocol.Instance{7},
		Tasks: []protocol.Task{{Kind: protocol.TaskReached, Node: "<x:a>", TTL: 9}, {Kind: protocol.TaskTake, Node: `"4"`, Leaf: 2, TTL: 1}},
	}}
	f.Add(sample.appendTo(nil, nil))
	sample.Job.Branch, sample.Job.Verdict, sample.Blind, sample.Inquiry = 5, true, true, 6
	sample.Via, sample.Linked, sample.Shunned, sample.Tickets = []protocol.Mark{1}, []protocol.Instance{2}, []protocol.Instance{3}, []uint64{4}
	f.Add(sample.appendTo(nil, nil))
	f.Add(append(Header{Type: TypeMermaid, TTL: 3}.Append(nil), "<x:a>/{<x:p>&a}*;<x:b>;1"...))
	engine := walk.NewEngine(walk.Config{})
	walker := engine.Over(view.Whole(memory.New(sampleGraph, nil)))
	f.Fuzz(func(t *testing.T, packet []byte) {
		header, payload, err := SplitPacket(string(packet))
		response := httptest.NewRecorder()
		if err == nil && header.Type == TypeMermaid {
			var asked walk.Query
			if _, asked, err = type1.ParsePayload(payload, syntax.Options{}); err == nil {
				asked.TTL = int(header.TTL)
				walker.Walk(t.Context(), asked, new(result.Result))
			}
		} else if err == nil {
			err = AnswerBatch(t.Context(), OverHTTP(response), header, Body{Text: payload}, walker.Serve)
		}
		engine.DropIdleRuns()
		if busy, _ := engine.Runs(); busy > 0 || err != nil && response.Body.Len() > 0 {
			t.Fatalf("%d runs left; error %v after %q", busy, err, response.Body)
		}
	})
}

// cannedPeer always gives the same answer.
type cannedPeer struct {
	Peer
	answer []byte
}

type cannedNetwork struct{ only *cannedPeer }

func (c cannedNetwork) Peer(string) peers.Peer { return c.only }
func (cannedNetwork) Configured() []peers.Peer { return nil }

func (c *cannedPeer) Send(ctx context.Context, _ protocol.Batch, receiver protocol.Receiver) error {
	recorder := httptest.NewRecorder()
	recorder.Body = bytes.NewBuffer(c.answer)
	x := &exchange{response: recorder.Result(), patience: time.Hour, watchdog: time.NewTimer(time.Hour)} //nolint:bodyclose // by exchange.close
	x.ctx, x.cancel = context.WithCancelCause(ctx)
	defer x.close()
	return x.readFrames(ctx, receiver)
}

// FuzzAnswer feeds an entry server what a peer might answer.
func FuzzAnswer(f *testing.F) {
	f.Add(recorded(func(a *answer) {
		_ = a.Report(sampleReport)
		a.Acknowledge()
	}), true)
	path, err := evaltree.Parse("<x:a>/{<x:p>[<x:p>]|^<x:p>}*", syntax.Options{})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, answer []byte, prune bool) {
		network := cannedNetwork{&cannedPeer{Peer: Peer{name: "s"}, answer: answer}}
		engine := walk.NewEngine(walk.Config{Name: "entry", Network: network}).Over(view.Whole(memory.New(sampleGraph, nil)))
		var found result.Result
		engine.Walk(t.Context(), walk.Query{Path: path, TTL: 5, Prune: prune}, &found)
		if found.Complete() && !bytes.Contains(answer, []byte{frameEnd}) {
			t.Fatal("an answer with no end was taken for whole")
		}
		for _, edge := range found.Edges {
			if edge.S.IsLiteral() || !edge.P.IsIRI() || edge.O == "" {
				t.Fatalf("%v is not a triple", edge)
			}
		}
	})
}
