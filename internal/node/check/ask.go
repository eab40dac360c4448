package check

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/peers"
	"pets/internal/walk/result"
)

const (
	// probe is a node that no one knows. Asking for it tries a peer that no
	// false node points to.
	probe rdf.Term = "<urn:pets:check>"
	// nodesAtOnce keeps each walk well within a query's limits.
	nodesAtOnce = 10_000
)

// ask puts a home's nodes to it, and returns the faults.
func (c *checker) ask(ctx context.Context, h *home) (faults []string, err error) {
	// With no TTL left, a home says whether it has a step, and sends no edge.
	path, err := evaltree.Parse(string(probe)+"/.", syntax.Options{})
	if err != nil {
		return nil, err
	}
	for nodes := range slices.Chunk(append([]rdf.Term{probe}, h.nodes...), nodesAtOnce) {
		config := c.config
		config.Instance, config.Network, config.Partners = 0, onePeer{h.peer}, nil
		var found result.Result
		walker := walk.NewEngine(config).Over(privacy.View(pointersOnly(nodes), false, config.Logger))
		walker.Walk(ctx, walk.Query{Path: path, Starts: nodes, TTL: 0}, &found)
		walker.Finish()

		cut := map[rdf.Term]bool{probe: true}
		for _, problem := range found.Problems {
			cut[problem.Node] = true
		}
		for _, node := range nodes {
			if !cut[node] && !cut[""] {
				faults = append(faults, fmt.Sprintf("unknown node: %s says nothing of %s", h.peer.Name(), c.names.Shorten(node)))
			}
		}
		isDown := false
		for _, problem := range found.Problems {
			if problem.Kind == result.ProblemTTL {
				continue
			}
			faults = append(faults, describe(problem))
			isDown = isDown || problem.Kind == result.ProblemPeer && problem.Server == h.peer.Name()
		}
		if isDown {
			break
		}
	}
	return faults, nil
}

// describe gives a problem's first cause. Any others are about the probe.
func describe(problem result.Problem) string {
	fault := "not checked"
	if problem.Kind == result.ProblemPeer {
		fault = "no answer"
	}
	cause, _, _ := strings.Cut(problem.Message(), "\n")
	return fmt.Sprintf("%s: %s: %s", fault, problem.Server, cause)
}

// pointersOnly is data in which nodes are false and nothing more, so that any
// step from one of them is its home's.
func pointersOnly(nodes []rdf.Term) source.Snapshot {
	const server rdf.Term = "<urn:pets:check:home>"
	triples := []rdf.Triple{{S: server, P: rdf.HasIP, O: rdf.Text("home")}}
	for _, node := range nodes {
		triples = append(triples, rdf.Triple{S: node, P: rdf.PointsToServer, O: server})
	}
	return memory.New(triples, nil)
}

// onePeer is a network in which every address leads to the same server.
type onePeer struct{ peer peers.Peer }

func (n onePeer) Peer(string) peers.Peer { return n.peer }
func (onePeer) Configured() []peers.Peer { return nil }
