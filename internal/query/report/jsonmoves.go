package report

import (
	"encoding/json"

	"pets/internal/query/report/balance"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// jsonSpan has null for an end that is not known.
type jsonSpan struct {
	From  *string `json:"from"`
	Until *string `json:"until"`
}

func jsonSpans(spans timing.Spans) (list []jsonSpan) {
	end := func(m timing.Moment, isEnd bool) *string {
		if m.IsOpen() {
			return nil
		}
		return new(spell(m, isEnd))
	}
	for _, span := range spans {
		list = append(list, jsonSpan{end(span.From, false), end(span.Until, true)})
	}
	return list
}

type jsonLot struct {
	Named
	Lot     string `json:"lot"`
	Product string `json:"product"`
}

func jsonLotOf(lot *events.Lot) jsonLot { return jsonLot{Named(lot.Name), lot.Code, lot.Product} }

func jsonQuantity(q events.Quantity) *json.Number { return jsonNumber(quantityCell(q)) }

type jsonShipment struct {
	jsonLot
	From         string       `json:"from"`
	To           string       `json:"to"`
	ToPlace      string       `json:"to_place,omitempty"`
	Time         string       `json:"time"`
	Quantity     *json.Number `json:"quantity"`
	Unit         string       `json:"unit"`
	Document     string       `json:"document"`
	In           rdf.Term     `json:"in,omitempty"`
	Containers   []string     `json:"containers,omitempty"`
	Serials      []string     `json:"serials,omitempty"`
	Received     *json.Number `json:"received,omitempty"`
	ReceivedUnit string       `json:"received_unit,omitempty"`
	ReceivedTime string       `json:"received_time,omitempty"`
	ReceivedAs   string       `json:"received_as,omitempty"`
	Returned     *json.Number `json:"returned"`
	Server       string       `json:"server"`
	Uncertain    bool         `json:"uncertain,omitempty"`
	Notes        []string     `json:"notes,omitempty"`
	Events       []rdf.Term   `json:"events,omitempty"`
}

func (s shipment) json() jsonShipment {
	line := jsonShipment{
		jsonLot: jsonLotOf(s.Lot), From: s.from, To: s.to, ToPlace: s.place, Time: s.event.Time, Quantity: jsonQuantity(s.quantity), Unit: s.unit(),
		Document: s.document, In: firstOf(s.containers).Node, Containers: events.Labels(s.containers), Serials: s.serials,
		Received: jsonQuantity(s.received), ReceivedUnit: s.received.Unit, ReceivedTime: s.receivedOn, ReceivedAs: s.ownCode,
		Returned: jsonQuantity(s.returned()), Server: s.event.Server, Uncertain: s.isUncertain, Notes: s.notes,
	}
	for _, record := range s.Records {
		for _, e := range record.Events {
			if e.Node != "" {
				line.Events = append(line.Events, e.Node)
			}
		}
	}
	return line
}

type jsonAmount struct {
	Quantity *json.Number `json:"quantity"`
	Unit     string       `json:"unit"`
}

type jsonSize struct {
	Text            string       `json:"text"`
	Lots            int          `json:"lots"`
	Deliveries      int          `json:"deliveries"`
	Customers       int          `json:"customers"`
	Quantities      []jsonAmount `json:"quantities"`
	WithoutQuantity int          `json:"without_quantity"`
	Uncertain       int          `json:"uncertain"`
}

func (s *size) json() *jsonSize {
	if s == nil {
		return nil
	}
	quantities := []jsonAmount{}
	for _, quantity := range s.quantities {
		quantities = append(quantities, jsonAmount{jsonQuantity(quantity), quantity.Unit})
	}
	return &jsonSize{s.String(), s.lots, s.deliveries, s.customers, quantities, s.withoutQuantity, s.uncertain}
}

type jsonBalance struct {
	jsonLot
	Server      string       `json:"server"`
	Firm        string       `json:"firm"`
	Unit        string       `json:"unit"`
	Made        *json.Number `json:"made"`
	Received    *json.Number `json:"received"`
	Used        *json.Number `json:"used"`
	Shipped     *json.Number `json:"shipped"`
	Returned    *json.Number `json:"returned"`
	Scrapped    *json.Number `json:"scrapped"`
	Left        *json.Number `json:"left"`
	Counted     *json.Number `json:"counted"`
	Unexplained *json.Number `json:"unexplained"`
	CountedOn   string       `json:"counted_on,omitempty"`
	LeftNow     *json.Number `json:"left_now,omitempty"`
	Flagged     bool         `json:"flagged,omitempty"`
	Notes       []string     `json:"notes,omitempty"`
}

func (r *Report) jsonBalance(l *balance.Line) jsonBalance {
	sum := func(column balance.Column) *json.Number { return jsonQuantity(l.Sums[column]) }
	line := jsonBalance{
		jsonLot: jsonLotOf(l.Lot), Server: l.Server, Firm: l.Firm.Label, Unit: l.Unit,
		Made: sum(balance.Made), Received: sum(balance.Received), Used: sum(balance.Used),
		Shipped: sum(balance.Shipped), Returned: sum(balance.Returned), Scrapped: sum(balance.Scrapped),
		Left: jsonQuantity(l.Left), Counted: jsonQuantity(l.Counted), Unexplained: jsonQuantity(l.Unexplained()),
		CountedOn: countTime(l), Flagged: l.IsOverdrawn(), Notes: r.balanceNotes(l),
	}
	if hasMovedSinceCount(l) {
		line.LeftNow = jsonQuantity(l.LeftNow)
	}
	return line
}
