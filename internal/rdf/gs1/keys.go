package gs1

import (
	"fmt"
	"slices"
	"strings"
)

// The character sets of GS1's General Specifications.
const (
	digits     = "0123456789"
	capitals   = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	set39      = digits + capitals + "#-/"
	unreserved = digits + capitals + "abcdefghijklmnopqrstuvwxyz-._"
	set82      = unreserved + `!"%&'()*+,/:;<=>?`
)

// Application identifiers that the code names.
const (
	aiSSCC      = "00"
	aiGTIN      = "01"
	aiLot       = "10"
	aiSerial    = "21"
	aiVariant   = "22"
	aiUnitPack  = "235"
	aiExtension = "254"
	aiPlace     = "414"
	aiPayee     = "415"
	aiParty     = "417"
)

// form is what a value looks like: some digits, then perhaps other characters.
type form struct {
	name       string
	digits     int
	longest    int
	characters string
}

func (f form) check(value string) error {
	switch {
	case value == "":
		return fmt.Errorf("the %s is empty", f.name)
	case f.digits == f.longest && (len(value) != f.digits || !isDigits(value)):
		return fmt.Errorf("the %s must have %d digits", f.name, f.digits)
	case len(value) < f.digits || !isDigits(value[:f.digits]):
		return fmt.Errorf("the %s must begin with %d digits", f.name, f.digits)
	}
	for _, r := range value[f.digits:] {
		if !strings.ContainsRune(f.characters, r) {
			return fmt.Errorf("the %s cannot hold %q", f.name, r)
		}
	}
	if len(value) > f.longest {
		return fmt.Errorf("the %s is longer than %d characters", f.name, f.longest)
	}
	return nil
}

func isDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// serialPlace is where a key that names a class of things has the number of one of them.
type serialPlace int

const (
	noClass serialPlace = iota
	inQualifier
	inKey
)

// key is a kind of identifier. Its qualifiers go from the finest to the coarsest.
type key struct {
	form
	checked    int // how many digits end in a check digit
	serial     serialPlace
	qualifiers []string
}

func (k *key) hasLots() bool { return slices.Contains(k.qualifiers, aiLot) }

var keys = map[string]*key{
	aiSSCC:  {form{"SSCC", 18, 18, ""}, 18, noClass, nil},
	aiGTIN:  {form{"GTIN", 14, 14, ""}, 14, inQualifier, []string{aiSerial, aiUnitPack, aiLot, aiVariant}},
	"253":   {form{"GDTI", 13, 30, set82}, 13, inKey, nil},
	"255":   {form{"GCN", 13, 25, digits}, 13, inKey, nil},
	"401":   {form{"GINC", 4, 30, set82}, 0, noClass, nil},
	"402":   {form{"GSIN", 17, 17, ""}, 17, noClass, nil},
	aiPlace: {form{"GLN", 13, 13, ""}, 13, noClass, []string{aiExtension}},
	aiPayee: {form{"GLN", 13, 13, ""}, 13, noClass, []string{"8020"}},
	aiParty: {form{"GLN", 13, 13, ""}, 13, noClass, nil},
	"8003":  {form{"GRAI", 14, 30, set82}, 14, inKey, nil},
	"8004":  {form{"GIAI", 4, 30, set82}, 0, noClass, nil},
	"8006":  {form{"ITIP", 18, 18, ""}, 14, inQualifier, []string{aiSerial, aiLot, aiVariant}},
	"8010":  {form{"CPID", 4, 30, set39}, 0, inQualifier, []string{"8011"}},
	"8013":  {form{"GMN", 4, 25, set82}, 0, noClass, nil},
	"8017":  {form{"GSRN", 18, 18, ""}, 18, noClass, []string{"8019"}},
	"8018":  {form{"GSRN", 18, 18, ""}, 18, noClass, []string{"8019"}},
}

// otherGTINs are the codes of a GTIN that is inside a pallet, made to order, or in pieces inside a pallet.
var otherGTINs = map[string]string{"02": aiGTIN, "03": aiGTIN, "8026": "8006"}

// keyCode returns the code under which a key is named, or "" for what is no key.
func (p parser) keyCode(code string) string {
	switch {
	case keys[code] != nil && (code != aiPayee || !p.frozen):
		return code
	case p.frozen:
		return ""
	default:
		return otherGTINs[code]
	}
}

var qualifiers = map[string]form{
	aiLot:       {"lot", 0, 20, set82},
	aiSerial:    {"serial", 0, 20, set82},
	aiVariant:   {"variant", 0, 20, set82},
	aiUnitPack:  {"unit pack's code", 0, 28, set82},
	aiExtension: {"extension", 0, 20, set82},
	"8011":      {"serial", 0, 12, digits},
	"8019":      {"instance number", 0, 10, digits},
	"8020":      {"payment reference", 0, 25, set82},
}

// element is an application identifier and its value, with no escapes.
type element struct{ code, value string }

// identifier is a key, then its qualifiers.
type identifier []element

func (id identifier) name() (name Name, err error) {
	if name.Link, err = id.link(); err != nil {
		return Name{}, err
	}
	if at := slices.IndexFunc(id, func(e element) bool { return e.code == aiLot }); at > 0 {
		name.Lot, _ = Lot(name.Link, id[at].value)
	}
	if value, last := padded(id[0]), keys[id[0].code].checked-1; last > 0 && !isChecked(value[:last+1]) {
		name.Mended, _ = append(identifier{{id[0].code, value[:last] + checkDigit(value[:last]) + value[last+1:]}}, id[1:]...).link()
	}
	return name, nil
}

func isChecked(number string) bool {
	return strings.HasSuffix(number, checkDigit(number[:len(number)-1]))
}

func (id identifier) link() (string, error) {
	primary, key := id[0], keys[id[0].code]
	primary.value = padded(primary)
	if err := key.check(primary.value); err != nil {
		return "", err
	}
	finest, rank := element{}, len(key.qualifiers)
	for _, qualifier := range id[1:] {
		place := slices.Index(key.qualifiers, qualifier.code)
		if place < 0 {
			return "", fmt.Errorf("%.20q does not qualify a %s", qualifier.code, key.name)
		}
		if err := qualifiers[qualifier.code].check(qualifier.value); err != nil {
			return "", err
		}
		if place == rank && qualifier != finest {
			return "", fmt.Errorf("the %s is given twice", qualifiers[qualifier.code].name)
		}
		if place < rank {
			finest, rank = qualifier, place
		}
	}
	link := primary.appendTo(append(make([]byte, 0, 96), resolver...))
	// A variant is no finer a thing than its product, and the extension 0 stands for none.
	if finest.code != "" && finest.code != aiVariant && finest != (element{aiExtension, "0"}) {
		link = finest.appendTo(link)
	}
	return string(link), nil
}

// padded gives a GTIN of 8, 12 or 13 digits its leading zeros.
func padded(e element) string {
	if n := len(e.value); e.code == aiGTIN && (n == 8 || n == 12 || n == 13) {
		return "000000"[:14-n] + e.value
	}
	return e.value
}

func (e element) appendTo(link []byte) []byte {
	link = append(append(append(link, '/'), e.code...), '/')
	for _, c := range []byte(e.value) {
		if strings.IndexByte(unreserved, c) >= 0 {
			link = append(link, c)
		} else {
			link = fmt.Appendf(link, "%%%02X", c)
		}
	}
	return link
}
