package cases

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
)

// version is a report as it is kept.
type version struct {
	JSON       json.RawMessage
	Tree, Size string
	Complete   bool
	Sheets     []report.Sheet
	// Unheard is what earlier versions had of firms that this one could not ask.
	Unheard contents
}

// wideRecall is the recall across all firms.
type wideRecall struct {
	*report.Report
	contents
	json       []byte
	revision   source.Revision
	hasPrivate bool
	server     string
}

// wideInputs changes when the report has to be made again, whatever the data does.
func (c *record) wideInputs() string {
	if c.Asked != nil {
		return "asked"
	}
	return digestOf(c.Own.Inputs, c.Own.Starts, c.unconfirmedGaps(""))
}

func (c *record) unconfirmedGaps(server string) (gaps []report.Gap) {
	for _, r := range c.Received {
		isUnmatched := setOf(r.Unmatched)
		var goods []string
		for _, d := range r.Notice.Deliveries {
			if isUnmatched[d.ID] {
				goods = append(goods, d.Goods())
			}
		}
		if goods = distinct(goods); len(goods) > 0 {
			detail := fmt.Sprintf("No receipt of %s from %s is recorded here", strings.Join(goods, "; "), r.From)
			gaps = append(gaps, report.Gap{
				Code: report.GapUnconfirmed, Reason: Unconfirmed, Server: server, Detail: detail,
				Text: detail + ". The lot may have been mistyped: compare the notice with your papers.",
			})
		}
	}
	return gaps
}

func (d *Desk) recallWide(ctx context.Context, c *record) (*wideRecall, error) {
	request, options, err := c.request()
	if err != nil {
		return nil, err
	}
	var packed []rdf.Triple
	if c.Asked == nil {
		request.Nodes, request.KnownGaps = append([]rdf.Term{}, c.Own.Starts...), c.unconfirmedGaps(d.Name)
		request.WereDelivered = true
		if packed, err = triplesOf(c.arrivals()); err != nil {
			return nil, err
		}
	} else if c.Asked.IsSettled && !c.Asked.NeedsSearch {
		request.Nodes = append([]rdf.Term{}, c.Asked.Starts...)
	}
	look, err := d.Look(ctx, c.seesPrivate())
	if err != nil {
		return nil, err
	}
	defer look.Close()
	w := &wideRecall{revision: look.Revision(), server: d.Name}
	if w.hasPrivate, err = hasPrivate(ctx, look, c); err != nil {
		return nil, err
	}
	w.Report, err = look.Recall(ctx, request, options, packed, false)
	if unclear, is := errors.AsType[*report.ThingError](err); is && c.ID != "" { // the data has changed under the words
		request.Nodes = append([]rdf.Term{}, c.Asked.Starts...)
		request.KnownGaps = []report.Gap{{Code: report.GapNotSearched, Server: d.Name, Thing: unclear.Thing, Text: unclear.Message, Detail: unclear.Message}}
		w.Report, err = look.Recall(ctx, request, options, nil, false)
	}
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := w.Write(&text, report.JSON); err != nil {
		return nil, err
	}
	w.json = text.Bytes()
	return w, json.Unmarshal(w.json, &w.contents)
}

// takeStarts gives the recall of the firm's own data what only the whole one can know.
func (c *record) takeStarts(w *wideRecall) {
	q := c.Asked
	if q == nil {
		return
	}
	q.HasPrivate, q.NeedsSearch, q.Starts = q.HasPrivate || w.hasPrivate, q.NeedsSearch || w.NeedsSearch(), distinct(slices.Concat(q.Starts, w.Named()))
	if !q.IsSettled {
		q.IsSettled = !slices.ContainsFunc(w.Gaps(), func(gap report.Gap) bool { return gap.Thing != "" }) && (w.Complete() || len(q.Starts) >= len(c.things()))
	}
	var arrivals []Delivery
	for _, consignment := range w.Consignments() {
		if consignment.Received != nil && consignment.Received.Server == w.server && !consignment.IsOfOtherTrip {
			// What this firm packed itself it knows better.
			consignment.Packings = slices.DeleteFunc(consignment.Packings, func(p report.Packing) bool { return p.Event == nil || p.Event.Server == w.server })
			d := deliveryOf(consignment)
			d.Returned = ""
			arrivals = append(arrivals, d)
		}
	}
	if !hasFault(w.Gaps()) {
		q.Arrivals = nil
	}
	q.Arrivals = joined(arrivals, q.Arrivals)
}

// refreshWide keeps a new version of an open case's report, if that has changed.
func (d *Desk) refreshWide(ctx context.Context, id string) (*record, error) {
	for {
		c, _, err := d.load(ctx, id)
		if err != nil || c.isClosed() && c.Wide.Version > 0 {
			return c, err
		}
		w, err := d.recallWide(ctx, c)
		if err != nil {
			return nil, err
		}
		if c, err = d.saveWide(ctx, c, w); !errors.Is(err, errOutdated) {
			return c, err
		}
	}
}

func (d *Desk) saveWide(ctx context.Context, before *record, w *wideRecall) (*record, error) {
	digest := w.digest(w.Gaps())
	var records []source.Record
	var changes []Change
	if digest != before.Wide.Digest {
		var err error
		if records, changes, err = d.nextVersion(ctx, before, w); err != nil {
			return nil, err
		}
	}
	c, err := d.change(ctx, before.ID, func(c *record) ([]source.Record, error) {
		if c.Wide.Version != before.Wide.Version || c.wideInputs() != before.wideInputs() || c.isClosed() != before.isClosed() {
			return nil, errOutdated
		}
		if c.Wide.Inputs = c.wideInputs(); records != nil {
			c.Wide = wideState{c.Wide.Version + 1, c.Wide.Inputs, digest, w.Complete(), hasFault(w.Gaps()), w.Size.Text, now(), w.labels()}
		}
		if c.takeStarts(w); len(changes) > 0 {
			c.happen(eventOf(changes))
		}
		return records, nil
	})
	if err == nil {
		d.keeper.watchNodes(c.ID, wide, w.Nodes(), w.revision)
	}
	return c, err
}

// pieceSize is well below that of the largest record.
const pieceSize = 4 << 20

func versionKey(prefix, nonce string, number int) string {
	return fmt.Sprintf("%s%s/%06d/", prefix, nonce, number)
}

func (d *Desk) nextVersion(ctx context.Context, c *record, w *wideRecall) (records []source.Record, changes []Change, err error) {
	var tree strings.Builder
	if err := w.Write(&tree, report.Tree); err != nil {
		return nil, nil, err
	}
	next, number := version{JSON: w.json, Tree: tree.String(), Size: w.Size.Text, Complete: w.Complete(), Sheets: w.Sheets()}, c.Wide.Version+1
	if number > 1 {
		last, err := d.version(ctx, c, number-1)
		if err != nil {
			return nil, nil, err
		}
		old, err := last.contents()
		if err != nil {
			return nil, nil, err
		}
		changes, next.Unheard = compare(old, w, number)
	}
	if len(changes) > 0 {
		records = piecesOf(versionKey(keyChanges, c.Nonce, number), changes)
	}
	return append(records, piecesOf(versionKey(keyVersion, c.Nonce, number), next)...), changes, nil
}

func pack(text []byte) []byte {
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = packer.Write(text) // a buffer takes all
	_ = packer.Close()
	return packed.Bytes()
}

func piecesOf(prefix string, value any) (records []source.Record) {
	for piece := range slices.Chunk(pack(encode(value)), pieceSize) {
		records = append(records, source.Record{Key: fmt.Sprintf("%s%03d", prefix, len(records)), Value: piece})
	}
	return records
}

// unpack reads all the values whose pieces have a prefix.
func unpack[T any](ctx context.Context, records source.Records, prefix string) (values []T, err error) {
	pieces, err := records.Records(ctx, prefix)
	if err != nil || len(pieces) == 0 {
		return nil, err
	}
	var packed bytes.Buffer
	for _, piece := range pieces {
		packed.Write(piece.Value)
	}
	text, err := gzip.NewReader(&packed)
	for decoder := json.NewDecoder(text); err == nil && decoder.More(); {
		var value T
		err = decoder.Decode(&value)
		values = append(values, value)
	}
	return values, err
}

func (d *Desk) version(ctx context.Context, c *record, number int) (*version, error) {
	found, err := unpack[version](ctx, d.Records, versionKey(keyVersion, c.Nonce, number))
	if err != nil || len(found) == 0 {
		return nil, cmp.Or(err, refusal(Unknown, "case %s has no version %d", c.ID, number))
	}
	return &found[0], nil
}

// contents has what is unheard too.
func (v *version) contents() (all contents, err error) {
	err = json.Unmarshal(v.JSON, &all)
	all.Rows, all.Shipments = append(all.Rows, v.Unheard.Rows...), append(all.Shipments, v.Unheard.Shipments...)
	return all, err
}
