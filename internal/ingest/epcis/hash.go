package epcis

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/rdf/turtle"
)

// hashOf returns the event hash of CBV 2.0, as its reference program computes
// it: of the standard fields in their order, then of all the rest, sorted.
func (d *document) hashOf(event *node) rdf.Term {
	hashed := &node{children: slices.DeleteFunc(slices.Clone(event.children), func(n *node) bool { return d.unhashed[n.name] })}
	text := "eventType=" + event.qualified()
	rest := extensionTexts(hashed, eventFields, func(name) bool { return true })
	for i := range eventFields {
		switch f := &eventFields[i]; f.hashed {
		case inOrder:
			text += fieldText(hashed, f, entryText)
			rest = append(rest, fieldText(hashed, f, strayText))
		case withExtensions:
			rest = append(rest, fieldText(hashed, f, wholeText))
		}
	}
	return rdf.IRI(fmt.Sprintf("ni:///sha-256;%x?ver=CBV2.0", sha256.Sum256([]byte(text+sorted(rest)))))
}

// speller spells what follows the name of one entry of a field.
type speller func(entry *node, f *field) string

// entryText leaves out the fields that have no prefix and are not the standard's.
func entryText(entry *node, f *field) string {
	return valueText(entry, f.kind) + innerText(entry, f, entryText, func(n name) bool { return n.space != "" })
}

// strayText has just what entryText leaves out.
func strayText(entry *node, f *field) string {
	return innerText(entry, f, strayText, func(n name) bool { return n.space == "" })
}

func wholeText(entry *node, f *field) string {
	return valueText(entry, f.kind) + innerText(entry, f, wholeText, func(name) bool { return true })
}

func innerText(entry *node, f *field, spell speller, wanted func(name) bool) (text string) {
	for i := range f.fields {
		text += fieldText(entry, &f.fields[i], spell)
	}
	return text + sorted(extensionTexts(entry, f.fields, wanted))
}

func extensionTexts(n *node, fields []field, wanted func(name) bool) (texts []string) {
	for _, child := range n.children {
		if wanted(child.name) && fieldOf(child.name, fields) == nil {
			texts = append(texts, child.qualified()+wholeText(child, &field{}))
		}
	}
	return texts
}

// fieldText spells the entries of a field with the names that XML gives them.
func fieldText(n *node, f *field, spell speller) string {
	list, item := "", f.name
	if f.item != "" {
		list, item = f.name, f.item
	}
	if item == f.content {
		item = ""
	}
	var entries []string
	for _, child := range n.children {
		if !child.is(f.name) {
			continue
		}
		if text := spell(child, f); text != "" {
			entries = append(entries, item+text)
		}
	}
	if len(entries) == 0 {
		return ""
	}
	return list + sorted(entries)
}

func valueText(n *node, k kind) string {
	text := cmp.Or(n.compact, n.text)
	switch {
	case text == "":
		return ""
	case k == kindTime:
		moment, _, _ := parseTime(text, time.UTC)
		text = moment.UTC().Round(time.Millisecond).Format("2006-01-02T15:04:05.000Z")
	case k == kindName && n.compact != "":
	case k == kindName, turtle.HasScheme(text):
		text = cmp.Or(n.given, text)
		link, _ := gs1.Frozen(text)
		text = cmp.Or(link, canonicalWord(text))
	case numberForm.MatchString(text):
		text = doubleText(text)
	}
	if strings.HasPrefix(text, "https://id.gs1.org/") {
		text = strings.ReplaceAll(text, "%27", "'")
	}
	return "=" + text
}

// doubleText spells the nearest double, and a whole one with all its digits.
func doubleText(number string) string {
	switch double, err := strconv.ParseFloat(number, 64); {
	case err != nil:
		return number
	case double == 0:
		return "0"
	case double == math.Trunc(double):
		return strconv.FormatFloat(double, 'f', 0, 64)
	case math.Abs(double) < 1e-4:
		return strconv.FormatFloat(double, 'e', -1, 64)
	default:
		return strconv.FormatFloat(double, 'f', -1, 64)
	}
}

func (n name) qualified() string {
	if n.space == "" {
		return n.local
	}
	return "{" + n.space + "}" + n.local
}

func sorted(texts []string) string {
	slices.Sort(texts)
	return strings.Join(texts, "")
}
