package fsma

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// The template has no columns for a firm's own lot code, nor for a return. The reader knows these types of document.
const (
	internalCode = "Internal lot code"
	returned     = "Return"
)

// documentTypes are the words for those of the CBV.
var documentTypes = map[string]string{
	"bol": "Bill of Lading", "cert": "Certificate", "desadv": "Advance Shipping Notice", "inv": "Invoice", "pedigree": "Pedigree", "po": "Purchase Order",
	"poc": "Purchase Order Confirmation", "prodorder": "Production Order", "recadv": "Receiving Advice", "rma": "Return Merchandise Authorization",
	"testprd": "Test Procedure", "testres": "Test Result", "upevt": "Upstream Event",
}

type document struct{ kind, number string }

func (b *builder) documentsOf(e *events.Event) (all []document) {
	for _, entry := range b.objects(e.Node, rdf.BizTransactionList) {
		for _, name := range e.Documents {
			if slices.Contains(b.objects(entry, rdf.BizTransaction), name.Node) {
				kind := b.text([]rdf.Term{entry}, documentType, "")
				all = append(all, document{cmp.Or(documentTypes[strings.TrimPrefix(kind, "BTT-")], kind), name.Label})
			}
		}
	}
	// One that has a type comes first, since only the first is required.
	slices.SortFunc(all, func(a, b document) int {
		return cmp.Or(min(len(b.kind), 1)-min(len(a.kind), 1), cmp.Compare(a.number, b.number), cmp.Compare(a.kind, b.kind))
	})
	return slices.Compact(all)
}

func joined(all []document) document {
	var kinds, numbers []string
	for _, d := range all {
		kinds, numbers = append(kinds, d.kind), append(numbers, d.number)
	}
	return document{strings.TrimRight(strings.Join(kinds, "; "), "; "), strings.Join(numbers, "; ")}
}

// documents writes the last four columns of any tab. More documents than fit share a cell.
func (r row) documents(e *events.Event, internal string) {
	all := r.documentsOf(e)
	first, second := joined(all), document{internalCode, internal}
	if internal == "" {
		first, second = joined(all[:min(len(all), 1)]), joined(all[min(len(all), 1):])
	}
	if e.IsReturn() && !strings.HasPrefix(first.kind, returned) {
		first.kind = strings.TrimSuffix(returned+": "+first.kind, ": ")
	}
	r.required("Reference Document Type", first.kind, lack{of: "its records"})
	r.required("Reference Document Number", first.number, lack{})
	r.optional("Reference Document Type2", second.kind)
	r.optional("Reference Document Number2", second.number)
}
