package graphdb

import (
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"pets/internal/rdf"
)

// question asks for the edges of one node along one predicate, or along all.
// The cache deals in these, so it hits however a walk batches its frontiers.
type question struct{ node, predicate rdf.Term }

func (q question) key(backward bool) key {
	every := "out " + string(q.node)
	if backward {
		every = "in " + string(q.node)
	}
	return key{name: every + " " + string(q.predicate), wider: every + " "}
}

// edges returns each node's edges, in parts.
func (s *Source) edges(ctx context.Context, wanted selection) (map[rdf.Term][]answer, error) {
	predicates := wanted.predicates
	if len(predicates) == 0 {
		predicates = []rdf.Term{""}
	}
	var questions []question
	var keys []key
	for _, node := range wanted.nodes {
		for _, predicate := range predicates {
			q := question{node, predicate}
			questions, keys = append(questions, q), append(keys, q.key(wanted.backward))
		}
	}
	answers, err := s.answers.Load().getAll(ctx, keys, func(missing []int) ([]answer, error) {
		return s.fetcher.ask(ctx, pick(questions, missing), wanted.backward)
	})
	if err != nil {
		return nil, err
	}
	byNode := make(map[rdf.Term][]answer, len(wanted.nodes))
	for i, q := range questions {
		byNode[q.node] = append(byNode[q.node], answers[i].along(q.predicate))
	}
	return byNode, nil
}

// ask puts questions to the endpoint, all chunks side by side.
func (f fetcher) ask(ctx context.Context, questions []question, backward bool) ([]answer, error) {
	chunks := covering(questions, backward).chunks()
	found := make([]answer, len(chunks))
	group, ctx := errgroup.WithContext(ctx)
	for i, chunk := range chunks {
		group.Go(func() (err error) {
			found[i], err = f.askChunk(ctx, chunk)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return byQuestion(found, questions, backward), nil
}

func covering(questions []question, backward bool) selection {
	nodes, predicates := map[rdf.Term]bool{}, map[rdf.Term]bool{}
	for _, q := range questions {
		nodes[q.node], predicates[q.predicate] = true, true
	}
	delete(predicates, "")
	return selection{nodes: slices.Sorted(maps.Keys(nodes)), backward: backward, predicates: slices.Sorted(maps.Keys(predicates))}
}

func (f fetcher) askChunk(ctx context.Context, chunk selection) (answer, error) {
	chunk, err := f.findable(ctx, chunk)
	if err != nil {
		return answer{}, err
	}
	triples, err := f.fetch(ctx, chunk)
	if err != nil {
		return answer{}, err
	}
	var anchors []rdf.Term // the nodes with edges to clusters
	named := slices.DeleteFunc(triples, func(t rdf.Triple) bool {
		near, far := ends(t, chunk.backward)
		if _, asked := slices.BinarySearch(chunk.nodes, near); !asked {
			return true // only equal in value
		}
		if startsWith(far, temporaryLabel) {
			anchors = append(anchors, near)
		}
		return startsWith(far, temporaryLabel)
	})
	if len(anchors) == 0 {
		return answer{triples: named}, nil
	}
	slices.Sort(anchors)
	found, err := f.explore(ctx, chunk.of(slices.Compact(anchors)))
	found.triples = append(found.triples, named...)
	return found, err
}

// byQuestion sorts triples by the question that they answer.
func byQuestion(found []answer, questions []question, backward bool) []answer {
	answers := make([]answer, len(questions))
	indexes := make(map[question]int, len(questions))
	for i, q := range questions {
		indexes[q] = i
	}
	for _, part := range found {
		for _, triple := range distinct(part.triples) {
			near, far := ends(triple, backward)
			i, asked := indexes[question{near, triple.P}]
			if !asked {
				i, asked = indexes[question{node: near}]
			}
			if asked {
				answers[i].add(triple, far, part.clusters[far])
			}
		}
	}
	return answers
}
