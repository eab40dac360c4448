package logs

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"
)

func isListMark(r rune) bool { return r == ',' || r == ';' || r == '\n' }

// eachListed takes apart a cell that lists lots or serials. How much there is of each lot is not known.
func (b *booking) eachListed(visit func(*booking) error) error {
	for _, roles := range []goodsRoles{ownGoods, inputGoods} {
		for _, r := range []role{roles.serial, roles.lot} {
			if strings.ContainsFunc(b.cells[r], isListMark) {
				return b.eachOfList(r, roles, visit)
			}
		}
	}
	return visit(b)
}

// mostListed keeps the product of several lists in one row small.
const mostListed = 100_000

func (b *booking) eachOfList(r role, roles goodsRoles, visit func(*booking) error) error {
	codes := codesIn(b.cells[r])
	if b.listed = max(b.listed, 1) * len(codes); b.listed > mostListed {
		return b.source.inColumn(r, fmt.Errorf("this row lists more than %d lots or serials", mostListed))
	}
	whole, each := b.goodsIn(roles), b.cells[roles.quantity]
	switch {
	case len(codes) < 2:
	case r == roles.serial && whole.quantity.Abs().Equal(decimal.NewFromInt(int64(len(codes)))):
		each = fmt.Sprint(whole.quantity.Sign())
	default:
		if b.action == converted {
			b.action, b.cells[roleOrder] = usedOrMade(whole.quantity.IsNegative()), b.order()
		}
		if each = ""; r != roles.serial {
			b.source.warn(b.line, "", "%.60q is read as %d lots, each of an unknown quantity", b.cells[r], len(codes))
		}
	}
	if codes == nil {
		codes = []string{""}
	}
	for _, code := range codes {
		one := *b
		if one.cells[r], one.cells[roles.quantity] = code, each; r == roleLot && b.cells[rolePartyLot] == b.cells[r] {
			one.cells[rolePartyLot] = code
		}
		if err := one.eachListed(visit); err != nil {
			return err
		}
	}
	return nil
}

func codesIn(cell string) (codes []string) {
	for code := range strings.FieldsFuncSeq(cell, isListMark) {
		if code = strings.TrimSpace(code); code != "" {
			codes = append(codes, code)
		}
	}
	return codes
}
