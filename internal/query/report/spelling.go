package report

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/rdf/turtle"
)

// spelling is all that a text may be, whatever the data.
type spelling struct {
	// names has first the one that the text is letter for letter.
	names []rdf.Term
	// isExplicit is set unless the text could as well be a label.
	isExplicit bool
	// places are those of 13 digits, which more likely are a product's.
	places []rdf.Term
	// guesses count only if nothing else fits.
	guesses []guess
	// near are never taken, but offered.
	near []rdf.Term
	// code is the text without a word such as "lot" before it.
	code    string
	invalid error // what is wrong with a GS1 identifier
}

type guess struct {
	node rdf.Term
	why  string
	// isDoubtful makes all that it leads to only possibly affected.
	isDoubtful bool
	// isKnown is set if this server's data tells of it, if only by a lot number in an event.
	isKnown bool
}

// lotWord is what people and labels put before a number.
var lotWord = regexp.MustCompile(`(?i)^(lot|batch|serial|s/n|l/n)( ?(number|no\.?|nr\.?|code))?[ :#.]+`)

// spelt takes the text as a scanner sent it, and as it is without the scanner's marks.
func spelt(scan, text string, reading syntax.Options) (s spelling) {
	identifier := text
	prefix, local, hasColon := strings.Cut(text, ":")
	namespace, isPrefix := reading.Prefixes[prefix]
	switch name, err := syntax.ParseTerm(text, reading); {
	case err == nil && name.IsIRI():
		identifier = name.Value()
		s.add(name, hasColon)
	case hasColon && isPrefix && !strings.HasPrefix(local, "//"):
		s.add(rdf.NameIn(namespace, local), true)
	case turtle.IsAbsolute(text):
		s.add(rdf.IRI(text), true)
	}
	if purl, err := rdf.Purl(identifier); err == nil {
		s.add(purl, true)
	}
	s.addIdentifier(identifier)
	if scan != text {
		s.addIdentifier(scan)
	}
	s.code = lotWord.ReplaceAllString(strings.Trim(text, `"'“”`), "")
	if bare := reading.Prefixes[""]; bare != "" {
		if len(s.names) == 0 {
			s.add(rdf.NameIn(bare, text), false)
		}
		if s.code != text && s.code != "" {
			s.guesses = append(s.guesses, guess{node: rdf.NameIn(bare, s.code)})
		}
	}
	s.addReadings(width.Fold.String(scan)) // an input method types digits full-width
	return s
}

func (s *spelling) add(name rdf.Term, isExplicit bool) {
	if s.isExplicit = s.isExplicit || isExplicit; !slices.Contains(s.names, name) {
		s.names = append(s.names, name)
	}
}

func (s *spelling) addIdentifier(text string) {
	name, err := gs1.Parse(text)
	if err == nil {
		s.addGS1(name, true)
	} else if !errors.Is(err, gs1.ErrNotIdentifier) {
		s.invalid = err
	}
	if stored, _ := gs1.Frozen(text); stored != "" && stored != name.Link && !slices.Contains(s.near, rdf.IRI(stored)) {
		why := fmt.Sprintf("an earlier release stored %s and others like it under one name; load the files into a new store to part them", text)
		s.guesses = append(s.guesses, guess{node: rdf.IRI(stored), why: why, isDoubtful: true})
	}
}

func (s *spelling) addGS1(name gs1.Name, isExplicit bool) {
	s.add(rdf.IRI(name.Link), isExplicit)
	if name.Lot != "" {
		s.guesses = append(s.guesses, guess{node: rdf.IRI(name.Lot), why: "no server knows its serial"})
	}
	for _, twin := range gs1.NearTwins(name.Link) {
		s.near = append(s.near, rdf.IRI(twin))
	}
	if product, found := gs1.Product(name.Link); found {
		s.near = append(s.near, rdf.IRI(product))
	}
}

func (s *spelling) addReadings(scan string) {
	for _, name := range gs1.Readings(scan) {
		if node := rdf.IRI(name.Link); gs1.IsGLN(name.Link) {
			s.places = append(s.places, node)
		} else {
			s.addGS1(name, false)
		}
	}
	for _, name := range gs1.ReadingsWithLostSeparator(scan) {
		const why = "the scan seems to have lost its group separator"
		if s.guesses = append(s.guesses, guess{node: rdf.IRI(name.Link), why: why}); name.Lot != "" {
			s.guesses = append(s.guesses, guess{node: rdf.IRI(name.Lot), why: why + ", and no server knows its serial"})
		}
	}
}
