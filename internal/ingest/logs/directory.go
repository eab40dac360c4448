package logs

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pets/internal/rdf"
)

// folded is the same for texts that differ in case, spacing and a final dot.
func folded(text string) string {
	return strings.ToLower(norm.NFC.String(strings.TrimSuffix(strings.Join(strings.Fields(text), " "), ".")))
}

// record is a product or a party. One log may have its number, and another its name.
type record struct {
	key, name string
	// link is that of its GTIN or GLN. It is listed if master data gives it, and else from a row of a log.
	link               string
	isListed, isUnsure bool // unsure: it has several
	aliases            []string
	// local is its name in the firm's namespace, and shared the one that other firms know.
	local, shared rdf.Term
	namespace     string // of a party, if it is known
	isPartner     bool   // of a party: only its being a partner gives it that namespace
	isInLogs      bool   // of a party: the firm's own logs name it, or an earlier load
	isTold        bool
}

func (r *record) label() string { return cmp.Or(r.name, r.key) }

func (r *record) noteLink(link string, isListed bool) {
	switch {
	case link == "" || r.isListed && !isListed:
	case r.link == "" || isListed && !r.isListed:
		r.link, r.isListed, r.isUnsure = strings.Clone(link), isListed, false
	case r.link != link:
		r.isUnsure = true
	}
}

func (r *record) soleLink() string {
	if r.isUnsure {
		return ""
	}
	return r.link
}

// directory has a firm's products, or its parties.
type directory struct {
	records []*record
	byText  map[string]*record // as spelt, and folded
}

func (d *directory) find(text string) *record {
	if r := d.byText[text]; r != nil {
		return r
	}
	return d.byText[folded(text)]
}

func (d *directory) note(key, name string) *record {
	if d.byText == nil {
		d.byText = map[string]*record{}
	}
	r := d.find(key)
	if r == nil {
		r = &record{key: strings.Clone(key)}
		r.aliases, d.records, d.byText[folded(r.key)], d.byText[r.key] = []string{r.key}, append(d.records, r), r, r
	}
	if r.name == "" && name != "" && name != key {
		r.name = strings.Clone(name)
		r.aliases = append(r.aliases, r.name)
	}
	return r
}

// joinNames lets a name or a GTIN stand for the one number that has it.
func (d *directory) joinNames() {
	owners := map[string][]*record{}
	for _, r := range d.records {
		for _, text := range []string{folded(r.name), lastSegment(r.soleLink())} {
			if text != "" && text != folded(r.key) {
				owners[text] = append(owners[text], r)
			}
		}
	}
	d.records = slices.DeleteFunc(d.records, func(r *record) bool {
		own := owners[folded(r.key)]
		if r.name != "" || len(own) != 1 {
			return false
		}
		owner := d.find(own[0].key)
		owner.isInLogs = owner.isInLogs || r.isInLogs
		owner.noteLink(r.link, r.isListed)
		owner.isUnsure = owner.isUnsure || r.isUnsure && !owner.isListed
		d.byText[r.key], d.byText[folded(r.key)] = owner, owner
		return owner != r
	})
}

// name gives each record the name that earlier loads gave it, or else one in a namespace.
func (d *directory) name(namespace string, stored []rdf.Triple) {
	nodes, texts := map[string][]rdf.Term{}, map[rdf.Term][]string{}
	for _, t := range stored {
		if text := folded(t.O.Value()); strings.HasPrefix(t.S.Value(), namespace) && !slices.Contains(nodes[text], t.S) {
			nodes[text], texts[t.S] = append(nodes[text], t.S), append(texts[t.S], t.O.Value())
		}
	}
	namesakes := map[string]int{}
	for _, r := range d.records {
		namesakes[folded(r.name)]++
	}
	for _, r := range d.records {
		r.local = rdf.NameIn(namespace, r.key)
		switch byKey, byName := nodes[folded(r.key)], nodes[folded(r.name)]; {
		case len(byKey) == 1:
			r.local = byKey[0]
		case len(byKey) == 0 && len(byName) == 1 && len(texts[byName[0]]) == 1 && namesakes[folded(r.name)] == 1:
			r.local = byName[0]
		}
		for _, text := range texts[r.local] {
			if !slices.Contains(r.aliases, text) {
				r.aliases = append(r.aliases, text)
			}
		}
		r.shared, r.isInLogs = r.local, r.isInLogs || texts[r.local] != nil
	}
}
