package cases

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
)

// Amount is a quantity. Its zero value is one that is not known.
type Amount struct {
	Quantity json.Number `json:"quantity,omitempty"`
	Unit     string      `json:"unit"`
}

// numberForm has no exponent, which an exact sum would spell out.
var (
	numberForm = regexp.MustCompile(`^(0|[1-9]\d{0,29})(\.\d{1,30})?$`)
	amountForm = regexp.MustCompile(`^(\d{1,15}(?:\.\d{1,9})?)\s*(\pL[\pL\d .³]{0,19})?$`)
)

// parseAmount reads one such as "120cs". It takes no comma, which is a decimal point to some and none to others.
func parseAmount(text string) (*Amount, error) {
	if text = strings.TrimSpace(text); text == "" {
		return nil, nil
	}
	parts := amountForm.FindStringSubmatch(text)
	if parts == nil {
		return nil, refusal(Invalid, "what is held is a number with no comma, and its unit, such as 120cs or 12.5 kg; not %.40q", text)
	}
	return &Amount{json.Number(decimal.RequireFromString(parts[1]).String()), parts[2]}, nil
}

func amountOf(q events.Quantity) Amount {
	if !q.IsKnown || !numberForm.MatchString(q.Number.String()) {
		return Amount{}
	}
	return Amount{json.Number(q.Number.String()), q.Unit}
}

func (a Amount) isValid() bool {
	return (a.Quantity == "" || numberForm.MatchString(string(a.Quantity))) && len(a.Unit) <= longestName
}

func (a Amount) value() events.Quantity {
	number, err := decimal.NewFromString(string(a.Quantity))
	return events.Quantity{Number: number, Unit: a.Unit, IsKnown: err == nil}
}

func (a Amount) String() string {
	if a.Unit == "" && a.Quantity != "" {
		a.Unit = cmp.Or(map[json.Number]string{"1": "piece"}[a.Quantity], "pieces")
	}
	return a.value().String()
}

// Amounts is a sum, with one entry for each kind of unit.
type Amounts []Amount

func (all Amounts) plus(added ...Amount) Amounts {
	all = append(Amounts{}, all...)
	for _, a := range added {
		if a.Quantity == "" {
			continue
		}
		a.Unit = events.UnitKey(a.Unit)
		if at := all.indexOf(a.Unit); at >= 0 {
			all[at] = amountOf(all[at].value().Plus(a.value()))
		} else {
			all = append(all, a)
		}
	}
	slices.SortFunc(all, func(a, b Amount) int { return cmp.Compare(a.Unit, b.Unit) })
	return all
}

func (all Amounts) indexOf(unit string) int {
	base := events.Quantity{Unit: unit}.InBaseUnit().Unit
	return slices.IndexFunc(all, func(a Amount) bool { return events.Quantity{Unit: a.Unit}.InBaseUnit().Unit == base })
}

// in returns the entry that converts to a unit, in that unit.
func (all Amounts) in(unit string) Amount {
	if at := all.indexOf(unit); at >= 0 {
		return amountOf(all[at].value().In(unit))
	}
	return Amount{"0", unit}
}

func (all Amounts) String() string {
	var texts []string
	for _, a := range all {
		texts = append(texts, a.String())
	}
	return strings.Join(texts, " and ")
}
