package epcis

import (
	"cmp"
	"errors"
	"math/big"
	"net/url"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/google/uuid"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/rdf/turtle"
)

// oldVocabularies has what version 1.2 wrote after "urn:epcglobal:cbv:", and 2.0 writes after "cbv:".
var oldVocabularies = map[string]string{"bizstep": "BizStep-", "disp": "Disp-", "btt": "BTT-", "sdt": "SDT-", "er": "ER-"}

// canonicalWord gives a term of the CBV its one spelling, and leaves any other text as it is.
func canonicalWord(text string) string {
	if rest, isOld := strings.CutPrefix(text, "urn:epcglobal:cbv:"); isOld {
		if vocabulary, word, _ := strings.Cut(rest, ":"); oldVocabularies[vocabulary] != "" {
			return namespaceCBV + oldVocabularies[vocabulary] + word
		}
	}
	if word, isDraft := strings.CutPrefix(text, "https://ns.gs1.org/cbv/"); isDraft {
		return namespaceCBV + word
	}
	return text
}

// canonicalName notes in the node what its spelling says besides.
func (d *document) canonicalName(n *node, vocabulary string) string {
	if vocabulary != "" && !strings.Contains(n.text, ":") {
		return vocabulary + n.text
	}
	text := d.namespaces.expand(n.text)
	if prefix, _, _ := strings.Cut(n.text, ":"); vocabulary != "" && standardPrefixes[prefix] == "" && text != n.text {
		n.compact = n.text
	}
	n.given = text
	id, err := gs1.Parse(text)
	if id.Lot != "" || id.Mended != "" {
		n.gs1 = new(id)
	}
	switch {
	case err != nil && !errors.Is(err, gs1.ErrNotIdentifier):
		d.warn(n, "%v; it is kept as it is, so no other spelling finds it", err)
	case id.Mended != "":
		d.warn(n, "%.200q has a wrong check digit, so it is another thing than %s", text, id.Mended)
	}
	return cmp.Or(id.Link, canonicalWord(text))
}

// nameTerm takes a node whose text is canonical.
func (d *document) nameTerm(n *node) rdf.Term {
	switch {
	case turtle.HasScheme(n.text):
		return iri(n.text)
	case len(n.text) == len(uuid.Nil.String()) && uuid.Validate(n.text) == nil:
		return iri("urn:uuid:" + n.text)
	case d.options.Base == "":
		d.warn(n, "%s has values that are no IRIs, so another firm's may be the same; --base IRI keeps them apart", n.local)
	}
	return iri(cmp.Or(d.options.Base, rdf.NamespaceID) + url.PathEscape(n.text))
}

// iri mends a name as a table does, so that the two meet.
func iri(text string) rdf.Term { return rdf.IRI(rdf.ValidIRI(rdf.EncodeForIRI(text), 0)) }

var (
	// numberForm keeps long exponents from big.Rat, which would spell them out.
	numberForm = regexp.MustCompile(`^[+-]?(\d{1,100}\.?\d{0,100}|\.\d{1,100})([eE][+-]?\d{1,3})?$`)
	// amountForm has no leading zero or plus, which would be a code's or a telephone number's.
	amountForm = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+([eE][+-]?\d+)?|[eE][+-]\d+)?$`)
	codeName   = regexp.MustCompile(`(?i:number|code|batch|lot|serial|version|gtin|gln)$|I[Dd]$`)
)

// canonicalNumber spells a number exactly, with no exponent and no needless zero.
func canonicalNumber(text string) (string, bool) {
	if !numberForm.MatchString(text) {
		return "", false
	}
	number, _ := new(big.Rat).SetString(text)
	return string(rdf.AmountOf(number)), true
}

// mendTime takes the space of SQL for the T, the +0200 of many libraries for +02:00,
// and the 24:00:00 of XML Schema for the start of the next day.
func mendTime(text string) string {
	const day, shortest = len(time.DateOnly), len(time.DateTime)
	if len(text) >= shortest && text[day] == ' ' {
		text = text[:day] + "T" + text[day+1:]
	}
	if date, rest, endsDay := strings.Cut(text, "T24:00:00"); endsDay {
		if start, err := time.Parse(time.DateOnly, date); err == nil && strings.IndexAny(strings.TrimLeft(rest, ".0"), "123456789") != 0 {
			text = start.AddDate(0, 0, 1).Format(time.DateOnly) + "T00:00:00" + rest
		}
	}
	if sign := len(text) - len("+0200"); sign >= shortest && (text[sign] == '+' || text[sign] == '-') {
		text = text[:sign+3] + ":" + text[sign+3:]
	}
	return text
}

// parseTime takes a time that has no zone to be in the given one.
func parseTime(text string, zone *time.Location) (moment time.Time, hasZone, isTime bool) {
	if moment, err := time.Parse(time.RFC3339, text); err == nil {
		return moment, true, true
	}
	moment, err := time.ParseInLocation("2006-01-02T15:04:05", text, zone)
	return moment, false, err == nil
}

func timeTerm(text string) rdf.Term {
	if moment, hasZone, _ := parseTime(text, time.UTC); hasZone {
		text = moment.Format(time.RFC3339Nano)
	}
	return rdf.Typed(text, rdf.XSDDateTime)
}

// openTerm goes by the spelling in JSON too, since XML has nothing else to go by.
func (d *document) openTerm(n *node) rdf.Term {
	text := n.text
	switch {
	case text == "true", text == "false":
		return rdf.Typed(text, rdf.XSDBoolean)
	case amountForm.MatchString(text) && !codeName.MatchString(n.local):
		if number, isNumber := canonicalNumber(text); isNumber {
			return rdf.Amount(number).Term()
		}
	case !turtle.HasScheme(text):
		if _, err := time.Parse(time.DateOnly, text); err == nil {
			return rdf.Typed(text, rdf.XSDDate)
		} else if _, _, isTime := parseTime(text, time.UTC); isTime {
			return timeTerm(text)
		}
	case !strings.ContainsFunc(text, unicode.IsSpace):
		if full := d.namespaces.expand(text); full != text || strings.HasPrefix(text, "urn:") || strings.Contains(text, "://") {
			return iri(d.canonicalName(n, ""))
		}
	}
	return rdf.Text(text)
}
