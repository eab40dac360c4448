package report

import (
	"fmt"
	"strings"

	"pets/internal/base/plaintext"
)

// namedInALine is how many things a sentence names before it counts the rest.
const namedInALine = 5

func someOf(names []string, all int, separator string) string {
	text := strings.Join(names[:min(len(names), namedInALine)], separator)
	if all > namedInALine {
		text += fmt.Sprintf(" and %d more", all-namedInALine)
	}
	return text
}

func labelsOf(things []*vertex) (labels []string) {
	for _, thing := range things {
		labels = append(labels, thing.label)
	}
	return labels
}

// whyUnknown has a sentence for each cause of an unknown total.
func (r *Report) whyUnknown() (sentences []string) {
	var firsts []*reason
	counts := map[cause]int{}
	for _, thing := range r.things {
		if why := thing.total.unknown; why != nil {
			if counts[why.cause]++; counts[why.cause] == 1 {
				firsts = append(firsts, why)
			}
		}
	}
	for _, why := range firsts {
		sentences = append(sentences, fmt.Sprintf("no total for %s: %s", plaintext.Count(counts[why.cause], "thing"), why))
	}
	return sentences
}

// sumTitle says what the sum is, and that it is only a part if it is.
func (r *Report) sumTitle() string {
	if len(r.sum.unknown) > 0 || len(r.sum.secretive) > 0 || !r.Complete() {
		return "partial sum of " + r.asked.Sum
	}
	return "sum of " + r.asked.Sum
}

func (s *sum) cell() []value {
	if s.counted == 0 {
		return []value{{text: "unknown"}}
	}
	return []value{{s.value.String(), asNumber}}
}

// caveats say what a sum is in, and what it leaves out.
func (s *sum) caveats() (sentences []string) {
	if s.unit != "" && s.counted > 0 {
		sentences = append(sentences, "in "+s.unit)
	}
	if len(s.unknown) > 0 {
		named := labelsOf(s.unknown[:min(len(s.unknown), namedInALine)])
		sentences = append(sentences, "not counted, or not with all their inputs: "+someOf(named, len(s.unknown), ", "))
	}
	for _, server := range s.secretive {
		sentences = append(sentences, "not counted: what server "+server+" keeps private")
	}
	if s.assemblies > 0 {
		sentences = append(sentences, "counted only by their inputs, having no value of their own: "+plaintext.Count(s.assemblies, "thing"))
	}
	return sentences
}
