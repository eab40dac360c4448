package cases

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
)

// Whom to tell comes of a recall of this firm's own data alone. So it needs no partner to be up, and a notice can hold nothing that a partner showed.

// arrivals are the goods that came to this firm.
func (c *record) arrivals() (all []Delivery) {
	for _, r := range c.Received {
		all = append(all, r.Notice.Deliveries...)
	}
	if c.Asked == nil {
		return all
	}
	// What a report could not count must not spoil what a notice can.
	isNotified := func(seen Delivery) bool {
		return slices.ContainsFunc(all, func(d Delivery) bool { return d.Node == seen.Node && (d.Time == seen.Time || seen.Quantity == "") })
	}
	return append(slices.DeleteFunc(slices.Clone(c.Asked.Arrivals), isNotified), all...)
}

// ownInputs changes when the recall has to be made again, whatever the data does.
func (c *record) ownInputs() string {
	inputs := []any{c.Asked}
	for _, r := range c.Received {
		inputs = append(inputs, r.From, r.Notice.Deliveries)
	}
	return digestOf(inputs...)
}

func (c *record) seesPrivate() bool { return c.Asked == nil || c.Asked.Private }

// request is the recall as it was asked for or, for a notice, that of its goods.
func (c *record) request() (report.Request, query.Options, error) {
	if c.Asked != nil {
		request, err := report.ParseRequest(report.Recall, c.Asked.Parameters)
		return request, query.Options{TTL: c.Asked.TTL, Everywhere: c.Asked.Everywhere}, err
	}
	return report.Request{Kind: report.Recall, Things: c.things()}, query.Options{TTL: walk.DefaultTTL}, nil
}

func (c *record) things() (things []string) {
	if c.Asked != nil {
		return c.Asked.Parameters["thing"]
	}
	for _, d := range c.arrivals() {
		things = append(things, d.Goods())
	}
	return append([]string{}, distinct(things)...)
}

func distinct[T cmp.Ordered](list []T) []T { return slices.Compact(slices.Sorted(slices.Values(list))) }

// errOutdated drops a result whose question has changed, or that another has overtaken.
var errOutdated = errors.New("the case has changed meanwhile")

// refreshOwn brings the receivers of an open case up to the data as it is now.
func (d *Desk) refreshOwn(ctx context.Context, id string) (*record, error) {
	for {
		before, _, err := d.load(ctx, id)
		if err != nil || before.isClosed() {
			return before, err
		}
		found, err := d.recallOwn(ctx, before)
		if err != nil {
			return nil, err
		}
		c, err := d.change(ctx, id, func(c *record) ([]source.Record, error) {
			if c.Own.Turn != before.Own.Turn || c.ownInputs() != before.ownInputs() || c.isClosed() {
				return nil, errOutdated
			}
			c.takeOwn(found)
			return nil, nil
		})
		if err == nil {
			d.keeper.watchNodes(id, own, found.nodes, found.revision)
		}
		if !errors.Is(err, errOutdated) {
			return c, err
		}
	}
}

func (c *record) takeOwn(found *ownRecall) {
	before := digestOf(c)
	if c.Asked != nil && found.hasPrivate {
		c.Asked.HasPrivate = true
	}
	c.Own = ownState{Turn: c.Own.Turn, Inputs: c.ownInputs(), Starts: found.starts, Gaps: distinct(found.gaps)}
	for _, r := range c.Received {
		r.Unmatched = found.unmatched[r.From]
	}
	if c.takeDue(found.lines, !found.mayLack); digestOf(c) != before {
		c.Own.Turn++
	}
}

// ownRecall is the work on one state of the data.
type ownRecall struct {
	Look
	desk    *Desk
	request report.Request
	options query.Options
	// packed is what the notices say of their containers.
	packed   []rdf.Triple
	arrivals []Delivery

	revision   source.Revision
	hasPrivate bool
	// starts has those too that no receipt bears out.
	starts    []rdf.Term
	unmatched map[string][]string // by supplier
	lines     []*line
	nodes     []rdf.Term
	gaps      []string
	// mayLack is set if a gap may have cost a delivery that an earlier recall found.
	mayLack bool
}

func (d *Desk) recallOwn(ctx context.Context, c *record) (_ *ownRecall, err error) {
	o := &ownRecall{desk: d, arrivals: c.arrivals(), unmatched: map[string][]string{}}
	if o.request, o.options, err = c.request(); err != nil {
		return nil, err
	} else if o.packed, err = triplesOf(o.arrivals); err != nil {
		return nil, err
	} else if o.Look, err = d.Look(ctx, c.seesPrivate()); err != nil {
		return nil, err
	}
	defer o.Close()
	o.request.Top, o.request.Show, o.request.Feeds, o.options.Everywhere, o.revision = false, nil, false, false, o.Revision()
	if o.hasPrivate, err = hasPrivate(ctx, o, c); err != nil {
		return nil, err
	}
	var sure []rdf.Term
	if c.Asked != nil {
		sure = slices.Clone(c.Asked.Starts)
		for _, arrival := range c.Asked.Arrivals {
			sure = append(sure, arrival.goods()...)
		}
		if !c.Asked.IsSettled {
			o.gaps = append(o.gaps, "Not all the things that were asked for have been found.")
		}
	}
	confirmed, unconfirmed, err := o.matchReceipts(ctx, c.Received)
	if err != nil {
		return nil, err
	}
	sure = distinct(append(sure, confirmed...))
	o.starts = distinct(append(unconfirmed, sure...))
	return o, o.findLines(ctx, sure)
}

func hasPrivate(ctx context.Context, look Look, c *record) (bool, error) {
	if c.Asked == nil || !c.Asked.Private {
		return false, nil
	}
	return source.Has(ctx, look.Catalog(), rdf.Triple{P: rdf.Private})
}

func (o *ownRecall) recall(ctx context.Context, starts []rdf.Term, added []rdf.Triple) (*report.Report, error) {
	request := o.request
	request.Nodes = append([]rdf.Term{}, starts...)
	made, err := o.Recall(ctx, request, o.options, slices.Concat(o.packed, added), true)
	if err != nil {
		return nil, fmt.Errorf("the recall of this firm's own data failed: %w", err)
	}
	for _, gap := range made.Gaps() {
		if gap.Code != report.GapNotRecorded { // a supplier's lot need not be known here by its name
			o.gaps = append(o.gaps, gap.Text)
		}
	}
	o.mayLack = o.mayLack || hasFault(made.Gaps())
	o.nodes = append(o.nodes, made.Nodes()...)
	return made, nil
}

// findLines takes each delivery with the least doubt with which any recall has it.
func (o *ownRecall) findLines(ctx context.Context, sure []rdf.Term) error {
	r := receivers{ownRecall: o, isTaken: map[string]bool{}}
	var widest *report.Report
	for i, starts := range [][]rdf.Term{sure, o.starts} {
		if i > 0 && len(starts) == len(sure) {
			break
		}
		var err error
		if widest, err = o.recall(ctx, starts, nil); err != nil {
			return err
		}
		narrow, err := o.keepToTrips(ctx, starts, widest)
		if err == nil {
			err = r.take(ctx, narrow.Consignments(), []Doubt{"", NoReceipt}[i])
		}
		if err != nil {
			return err
		}
	}
	return r.take(ctx, widest.Consignments(), OtherTrip)
}
