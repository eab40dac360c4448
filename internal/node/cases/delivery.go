package cases

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strings"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

// Delivery is so much of one lot that went to a receiver. It says nothing that the receiver cannot read off the goods and their papers.
type Delivery struct {
	ID      string   `json:"id"`
	Node    rdf.Term `json:"node"`
	Lot     string   `json:"lot"`
	Product string   `json:"product"`
	Amount
	Returned json.Number `json:"returned,omitempty"`
	Time     string      `json:"time"`
	Document string      `json:"document"`
	Serials  []rdf.Term  `json:"serials,omitempty"`
	// Packings let a receiver that scanned only the pallet, or passed it on unopened, follow the goods.
	Packings  []Packing `json:"packings,omitempty"`
	Uncertain bool      `json:"uncertain,omitempty"`
	Doubt     Doubt     `json:"doubt,omitempty"`
}

// Packing is goods, or a container, in a container.
type Packing struct {
	Container rdf.Term `json:"container"`
	Child     rdf.Term `json:"child"`
	Amount
	IsPiece bool `json:"piece,omitempty"`
}

// Doubt is why a delivery is not passed on unasked.
type Doubt string

// The doubts.
const (
	// NoReceipt is of what was made of a lot that a supplier named, and that has no receipt from that supplier.
	NoReceipt Doubt = "no-receipt"
	// OtherTrip is of a container that was most likely on another trip.
	OtherTrip Doubt = "other-trip"
)

func (d Doubt) rank() int { return slices.Index([]Doubt{"", NoReceipt, OtherTrip}, d) }

func deliveryOf(c report.Consignment) Delivery {
	d := Delivery{
		Node: c.Node, Lot: cmp.Or(c.Code, c.Label), Product: c.Product, Amount: amountOf(c.Quantity),
		Time: c.Time, Document: c.Document, Serials: c.Serials, Uncertain: c.IsUncertain,
	}
	if d.ID = digestOf(c.Node, c.To.Key(), c.Time, c.Document); !c.Returned.IsNone() {
		d.Returned = amountOf(c.Returned).Quantity
	}
	for _, p := range c.Packings {
		d.Packings = append(d.Packings, Packing{p.Container, p.Child, amountOf(p.Quantity), p.IsPiece})
	}
	slices.SortFunc(d.Packings, func(a, b Packing) int {
		return cmp.Or(cmp.Compare(a.Container, b.Container), cmp.Compare(a.Child, b.Child))
	})
	return d
}

// goods are the things to recall: of a lot with serials, only those that were delivered.
func (d Delivery) goods() []rdf.Term {
	if len(d.Serials) > 0 {
		return d.Serials
	}
	return []rdf.Term{d.Node}
}

// gist leaves out what is no news to a receiver.
func (d Delivery) gist() string { return digestOf(d.ID, d.Amount, d.Serials, d.Packings) }

// Goods names the lot for people.
func (d Delivery) Goods() string {
	if d.Product == "" || strings.Contains(d.Lot, d.Product) {
		return d.Lot
	}
	return d.Product + ", lot " + d.Lot
}

// Day is that of the delivery, where it was recorded.
func (d Delivery) Day() string { return report.DayCell(d.Time).Text }

// Marks lists what is printed on its pieces and containers.
func (d Delivery) Marks() (marks []string) {
	for _, serial := range d.Serials {
		marks = append(marks, report.Code(serial))
	}
	for _, p := range d.Packings {
		marks = append(marks, "in "+report.Code(p.Container))
	}
	return slices.Compact(marks)
}

func (d Delivery) isValid() bool {
	isName := func(term rdf.Term) bool {
		parsed, err := rdf.ParseTerm(string(term))
		return err == nil && parsed == term && !term.IsLiteral() && len(term) <= longestText
	}
	return d.ID != "" && max(len(d.ID), len(d.Time)) <= longestName && max(len(d.Lot), len(d.Product), len(d.Document)) <= 8*longestText &&
		isName(d.Node) && d.Amount.isValid() && Amount{Quantity: d.Returned}.isValid() && d.Doubt == "" &&
		!slices.ContainsFunc(d.Serials, func(serial rdf.Term) bool { return !isName(serial) }) &&
		!slices.ContainsFunc(d.Packings, func(p Packing) bool { return !isName(p.Container) || !isName(p.Child) || !p.isValid() })
}

func idsOf(deliveries []Delivery) (ids []string) {
	for _, d := range deliveries {
		ids = append(ids, d.ID)
	}
	return ids
}

func setOf[T comparable](list []T) map[T]bool {
	set := make(map[T]bool, len(list))
	for _, member := range list {
		set[member] = true
	}
	return set
}

// joined has all of the newer, and those of the older that it lacks, in order of time.
func joined(newer, older []Delivery) []Delivery {
	isNewer, all := setOf(idsOf(newer)), slices.Clone(newer)
	for _, d := range older {
		if !isNewer[d.ID] {
			all = append(all, d)
		}
	}
	slices.SortFunc(all, func(a, b Delivery) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Lot, b.Lot), cmp.Compare(a.ID, b.ID))
	})
	return all
}

func digestOf(values ...any) string {
	sum := sha256.Sum256(encode(values))
	return hex.EncodeToString(sum[:10])
}

// encode is for this package's own types, whose numbers have been checked.
func encode(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}
