package simulator

import (
	"fmt"
	"slices"
)

// Layout is how one firm's system keeps its logs.
type Layout struct {
	Style
	// OneTable has all stock movements in one table, in place of a log for each kind.
	OneTable bool
	// OwnCodes gives what is bought an item number and a lot code of the firm's own, and has no GTINs.
	OwnCodes bool
}

// Layouts has the firms that keep logs. The others use GS1's codes, in EPCIS.
type Layouts map[*Firm]Layout

// Code returns the code by which a firm knows a thing.
func (l Layouts) Code(firm *Firm, thing *Thing) string {
	if thing.Kind == Lot && l[firm].OwnCodes && thing.Product.Maker != firm {
		return fmt.Sprintf("0007%s%s", thing.Product.GTIN[10:13], thing.Code)
	}
	return thing.Code
}

// row has a log's cells by role: texts, amounts and times.
type row map[string]any

// table is one log.
type table struct {
	name, kind string
	roles      []string
	rows       []row
}

// clerk keeps one firm's logs.
type clerk struct {
	Layout
	all    Layouts
	firm   *Firm
	tables []*table
}

// Export writes a firm's records as its system does, and last a logs.yaml. Logs know no containers, so the world must have no crates.
func (l Layouts) Export(firm *Firm, records []Record) []File {
	if _, hasLogs := l[firm]; !hasLogs {
		settings := File{settingsName, fmt.Appendf(nil, "firm: %s\nbase: %s\n", firm, firm.IRI())}
		return append(EPCIS("events", Of(firm, records)), firm.MasterData(), settings)
	}
	c := &clerk{Layout: l[firm], all: l, firm: firm}
	for _, r := range Of(firm, records) {
		if c.OneTable {
			c.bookMovement(r)
		} else {
			c.book(r)
		}
	}
	return c.export()
}

func (c *clerk) add(name, kind string, r Record, cells ...row) {
	i := slices.IndexFunc(c.tables, func(t *table) bool { return t.name == name })
	if i < 0 {
		i, c.tables = len(c.tables), append(c.tables, &table{name: name, kind: kind})
	}
	whole := row{"date": r.Booked}
	for _, part := range cells {
		for role, cell := range part {
			if whole[role] = cell; !slices.Contains(c.tables[i].roles, role) {
				c.tables[i].roles = append(c.tables[i].roles, role)
			}
		}
	}
	c.tables[i].rows = append(c.tables[i].rows, whole)
}

// goods returns the cells of a portion, under roles that begin with a prefix.
func (c *clerk) goods(prefix string, p Portion) row {
	cells := row{prefix + "quantity": p.Amount, prefix + "unit": c.words().units[p.Unit()]}
	if p.IsVessel() {
		cells[prefix+"product"], cells[prefix+"lot"] = "Bulk", p.Code
		return cells
	}
	cells[prefix+"product"], cells[prefix+"lot"] = p.Product.Name, c.all.Code(c.firm, p.Lot)
	if p.Kind == Serial {
		cells[prefix+"serial"] = p.Code
	}
	if !c.OwnCodes {
		cells[prefix+"gtin"] = p.Product.GTIN
	} else if p.Product.Maker != c.firm {
		cells[prefix+"product"] = "RM-" + p.Product.GTIN[10:13]
	}
	return cells
}

func negative(p Portion) Portion { return Portion{p.Thing, -p.Amount} }

func (c *clerk) receipt(d *Delivery, p Portion) row {
	return row{"party": d.From.Name, "party-lot": c.all.Code(d.From, p.Lot), "document": d.Document}
}

func shipment(d *Delivery) row { return row{"party": d.To.Name, "document": d.Document} }

func returnNote(r Record) row {
	return row{"party": r.Delivery.To.Name, "document": fmt.Sprint("RA-", r.Number)}
}

func order(r Record) row { return row{"order": fmt.Sprint("MO/", r.Number)} }

// outputs returns what a record made, or the vessel that it filled.
func (r Record) outputs() Goods {
	if r.Step == Filled {
		return Goods{{r.Holder, r.Inputs[0].Amount}}
	}
	return r.Goods
}

func (c *clerk) book(r Record) {
	switch d := r.Delivery; {
	case r.Step == Filled && r.Inputs[0].IsVessel():
		from := r.Inputs[0]
		c.add("transfers", "transfers", r, row{"from": from.Code, "to": r.Holder.Code, "quantity": from.Amount, "unit": c.words().units[Kilograms]})
	case r.Step == Made || r.Step == Filled:
		outputs := r.outputs()
		for _, input := range r.Inputs {
			c.add("production", "production", r, order(r), c.goods("", outputs[0]), c.goods("input-", input))
		}
		for _, output := range outputs[min(len(r.Inputs), 1):] {
			c.add("production", "production", r, order(r), c.goods("", output))
		}
	case d == nil || r.Step == SentBack:
		c.bookMovement(r)
	case !d.IsVoid: // such a system deletes a shipment that is cancelled
		for _, p := range r.Goods {
			switch r.Step {
			case Shipped:
				c.add("shipping", "shipments", r, shipment(d), c.goods("", p))
			case TakenBack:
				c.add("shipping", "shipments", r, returnNote(r), c.goods("", negative(p)))
			case Received:
				c.add("receiving", "receipts", r, c.receipt(d, p), c.goods("", p))
			}
		}
	}
}

func (c *clerk) bookMovement(r Record) {
	move := func(meaning string, leaves bool, p Portion, cells row) {
		if leaves && c.Signed {
			p = negative(p)
		}
		c.add("movements", "movements", r, row{"type": c.words().types[meaning]}, c.goods("", p), cells)
	}
	if r.Step == Cleaned {
		c.add("movements", "movements", r, row{"type": c.words().types["emptied"], "lot": r.Holder.Code})
	}
	for _, input := range r.Inputs {
		move("used", true, input, order(r))
	}
	for _, p := range r.outputs() {
		switch d := r.Delivery; r.Step {
		case Made, Filled:
			move("made", false, p, order(r))
		case Shipped:
			move("shipped", true, p, shipment(d))
		case Voided:
			move("shipped-reversal", false, p, shipment(d))
		case TakenBack:
			move("returned", false, p, returnNote(r))
		case Received:
			move("received", false, p, c.receipt(d, p))
		case SentBack:
			move("sent-back", true, p, row{"party": d.From.Name})
		case Scrapped:
			move("scrapped", true, p, nil)
		case Counted:
			move("counted", false, p, nil)
		}
	}
}
