package page

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

// Example is a query that has an answer on this server.
type Example struct {
	Title string `json:"title"`
	Query string `json:"query"`
}

// choice is examples of one kind, the best first.
type choice []Example

// trialTime bounds the trying of all examples, so that a silent partner or a vast answer holds nothing up.
const trialTime = time.Second

// mostTried is how many things an example is tried with.
const mostTried = 3

// examples tries each on the network, since only a partner knows what it has granted.
func (h Hints) examples(ctx context.Context, triples []rdf.Triple) []Example {
	ctx, cancel := context.WithTimeout(ctx, trialTime)
	defer cancel()
	choices := h.choices(ctx, triples)
	found := make([]Example, len(choices))
	var trials sync.WaitGroup
	for i, choice := range choices {
		trials.Go(func() {
			if at := slices.IndexFunc(choice, func(e Example) bool { return h.MayAnswer(ctx, e.Query) }); at >= 0 {
				found[i] = choice[at]
			}
		})
	}
	trials.Wait()
	return slices.DeleteFunc(found, func(e Example) bool { return e.Query == "" })
}

// choices needs sorted triples, so that the same data gives the same examples.
func (h Hints) choices(ctx context.Context, triples []rdf.Triple) (choices []choice) {
	if len(triples) == 0 {
		return nil
	}
	s := newSample(triples)
	names := speller{h.Prefixes.Shortener(), h.Prefixes[""], map[rdf.Term]string{}}
	if goods := goodsOf(triples); len(goods) > 0 {
		wholes, parts := head(goods, mostTried), slices.Clone(goods[max(0, len(goods)-mostTried):])
		slices.Reverse(parts)
		for _, named := range h.Labels(ctx, slices.Compact(slices.Sorted(slices.Values(slices.Concat(wholes, parts)))), "") {
			names.labels[named.Node] = named.Label
		}
		choices = goodsChoices(wholes, parts, names)
	} else if best := s.bestTrace(); best.start != "" {
		choices = s.traceChoices(best, names)
	} else if node := triples[0].S; node.IsIRI() {
		choices = []choice{names.ofEach("Everything about @", "@/.", node)}
	}
	return append(choices, choice{{"The predicates on this server", "SELECT ?predicate WHERE { ?subject ?predicate ?object }"}})
}

// goodsChoices keep to the steps that firms grant each other.
func goodsChoices(wholes, parts []rdf.Term, names speller) []choice {
	step := func(text string) string { return names.spell(rdf.IRI(rdf.NamespaceTrace + text)) }
	made, packed := step("madeFrom"), step("contains")
	return []choice{
		slices.Concat(
			names.ofEach("What @ is made of", "@/{"+made+"|"+packed+"}+", wholes...),
			names.ofEach("What went into @, two steps down", "@/"+made+"/"+made+"?", wholes...),
		),
		names.ofEach("What is packed in @", "@/"+packed+"+", wholes...),
		names.ofEach("What holds @", "@/{^"+made+"|^"+packed+"}+", parts...),
		slices.Concat(
			names.ofEach("Shortest routes from @", "MATCH ANY SHORTEST p = (@)-[("+made+"|"+packed+")+]->(?y)", wholes...),
			names.ofEach("Shortest routes up from @", "MATCH ANY SHORTEST p = (@)-[("+made+"^|"+packed+"^)+]->(?y)", parts...),
		),
		names.ofEach("Everything about @", "@/.", wholes...),
		{{"The things that have events on this server", "SELECT ?subject WHERE { ?subject " + step("event") + " ?object }"}},
	}
}

func (s sample) traceChoices(t trace, names speller) []choice {
	steps := []string{names.spell(t.first)}
	if t.second != "" && t.second != t.first {
		steps = append(steps, names.spell(t.second))
	}
	forward := strings.Join(steps, "|")
	choices := []choice{
		names.ofEach("Trace @", "@/{"+forward+"}*", t.start),
		names.ofEach("What leads to @", "@/{^"+strings.Join(steps, "|^")+"}+", t.reached),
		names.ofEach("Shortest routes from @", "MATCH ANY SHORTEST p = (@)-[("+forward+")+]->(?y)", t.start),
		names.ofEach("Everything about @", "@/.", t.reached, t.start),
	}
	if class, typed := s.classOf[t.reached]; typed {
		choices = append(choices, names.ofEach("Every @ in the network", "@/^a", class))
	}
	return choices
}

type speller struct {
	rdf.Shortener
	defaultNamespace string
	labels           map[rdf.Term]string
}

// ofEach puts each node in the place of the first "@" of a title and of a query.
func (s speller) ofEach(title, query string, nodes ...rdf.Term) (examples choice) {
	for _, node := range nodes {
		name := cmp.Or(s.labels[node], strings.ReplaceAll(report.Code(node), "_", " "))
		examples = append(examples, Example{strings.Replace(title, "@", name, 1), strings.Replace(query, "@", s.spell(node), 1)})
	}
	return examples
}

// spell gives a bare name where no query language could take it for a keyword
// or a number.
func (s speller) spell(name rdf.Term) string {
	_, local, _ := s.Split(name)
	if name == rdf.IRI(s.defaultNamespace+local) &&
		strings.IndexFunc(local, unicode.IsLetter) == 0 && local != strings.ToUpper(local) &&
		!slices.Contains([]string{"a", "true", "false", "prefix", "match", "select"}, strings.ToLower(local)) {
		return local
	}
	return s.Shorten(name)
}
