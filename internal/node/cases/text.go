package cases

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"pets/internal/base/plaintext"
)

const mockMark = "MOCK RECALL: this is an exercise. Do not hold or destroy any goods."

// fact is one line about a case, for the text and for the workbook.
type fact struct {
	title, text string
	time        time.Time
}

func (d *Detail) facts() []fact {
	facts := []fact{{title: "state", text: d.State}, {title: "reason", text: d.Reason}, {title: "severity", text: d.Severity}, {title: "first firm", text: d.First}}
	if d.Mock {
		facts = slices.Insert(facts, 0, fact{title: "mock", text: mockMark})
	}
	facts = append(facts, fact{title: "things", text: strings.Join(d.Things, "; ")}, fact{title: "opened by", text: cmp.Or(d.From, d.OpenedBy)}, fact{title: "contact", text: d.Contact})
	for _, f := range []fact{
		{"opened", "", d.Times.Opened}, {"first told", "", d.Times.Told}, {"all told", "", d.Times.AllTold},
		{"first reply", "", d.Times.FirstReply}, {"last reply", "", d.Times.LastReply}, {"closed", "", d.Times.Closed},
	} {
		if !f.time.IsZero() && f.title != "opened" {
			f.text = "after " + f.time.Sub(d.Times.Opened).Round(time.Second).String()
		}
		facts = append(facts, f)
	}
	facts = append(facts, fact{title: "receivers", text: d.Direct.Text()})
	for _, share := range d.Accounted {
		facts = append(facts, fact{title: "accounted for", text: fmt.Sprintf("%s%%: %s of %s", share.Percent, Amount{share.Accounted, share.Unit}, Amount{share.Delivered, share.Unit})})
	}
	if d.Direct.Unmeasured > 0 {
		facts = append(facts, fact{title: "not counted", text: plaintext.Count(d.Direct.Unmeasured, "line") + " of the deliveries with no quantity"})
	}
	if d.Total.Tiers > 1 || d.Total.Incomplete > d.Direct.Incomplete {
		facts = append(facts, fact{title: "all tiers", text: d.Total.Text()})
	}
	for _, caution := range d.Cautions {
		facts = append(facts, fact{title: "caution", text: caution})
	}
	return slices.DeleteFunc(facts, func(f fact) bool { return f.text == "" && f.time.IsZero() })
}

// Text gives a tally in a line.
func (t Tally) Text() string {
	text := fmt.Sprintf("%d told, %d answered", t.Told, t.Answered)
	if t.Untold > 0 {
		text += fmt.Sprintf(", %d yet to tell", t.Untold)
	}
	if len(t.Held) > 0 {
		text += "; " + t.Held.String() + " held"
	}
	if t.Incomplete > 0 {
		text += "; there may be more"
	}
	return text
}

func (l Line) onwardText() string {
	switch {
	case l.CountedElsewhere:
		return "counted under another notice"
	case l.Onward.Told+l.Onward.Untold+l.Onward.Incomplete == 0:
		return ""
	default:
		return l.Onward.Text()
	}
}

// toDo says what a line awaits.
func (l Line) toDo() string {
	var tasks []string
	for _, task := range []struct {
		count int
		text  string
	}{{len(l.Untold), "to tell"}, {len(l.Withdrawn), "to take back"}, {len(l.Doubtful), "doubtful"}} {
		if task.count > 0 {
			tasks = append(tasks, fmt.Sprint(task.count, " ", task.text))
		}
	}
	if l.Pending && l.By == ToWrite {
		tasks = append(tasks, "write its letter")
	} else if l.Pending && l.State != Sending {
		tasks = append(tasks, "an update is on its way")
	}
	if l.Refusal != "" {
		tasks = append(tasks, l.Refusal)
	}
	return strings.Join(tasks, "; ")
}

func (l Line) name() string { return cmp.Or(l.To, "(not recorded)") }

func textOf(held *Amount) string {
	if held == nil {
		return ""
	}
	return held.String()
}

func clock(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }

// Text tells of a delivery in a line.
func (d Delivery) Text() string {
	parts := []string{d.String() + " of " + d.Goods(), d.Day(), d.Document}
	if d.Returned != "" {
		parts = append(parts, Amount{d.Returned, d.Unit}.String()+" returned")
	}
	return strings.Join(slices.DeleteFunc(append(parts, d.Remark()), func(part string) bool { return part == "" }), ", ")
}

// Remark says what is not sure of a delivery.
func (d Delivery) Remark() string {
	switch {
	case d.Doubt == NoReceipt:
		return "no receipt is recorded"
	case d.Doubt == OtherTrip:
		return "its container was most likely on another trip"
	case d.Uncertain:
		return "it only may hold the goods"
	default:
		return ""
	}
}

// table writes columns whose cells nothing can leave.
type table struct{ *tabwriter.Writer }

func newTable(w io.Writer) table { return table{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

func (t table) row(cells ...string) {
	for i := range cells {
		cells[i] = plaintext.OneLine(cells[i])
	}
	_, _ = fmt.Fprintln(t, strings.TrimRight(strings.Join(cells, "\t"), "\t")) // Flush has the error
}

// WriteList writes a line for each case.
func WriteList(w io.Writer, list []Summary) error {
	t := newTable(w)
	t.row("id", "state", "opened", "from", "told", "answered", "to tell", "reason")
	for _, s := range list {
		t.row(s.ID, s.State, s.Times.Opened.Format(time.DateOnly), s.From, fmt.Sprint(s.Total.Told), fmt.Sprint(s.Total.Answered), fmt.Sprint(s.Direct.Untold),
			map[bool]string{true: "MOCK: "}[s.Mock]+plaintext.Clip(s.Reason, 60))
	}
	return t.Flush()
}

// WriteNotices writes a line for each receiver.
func (d *Detail) WriteNotices(w io.Writer) error {
	t := newTable(w)
	if len(d.Notices) == 0 {
		t.row("No delivery from this firm is recorded, so there is no one to tell.")
		return t.Flush()
	}
	t.row("to", "by", "state", "held", "onward", "note")
	for _, l := range d.Notices {
		t.row(l.name(), l.By, l.State, textOf(l.Held), l.onwardText(), strings.Join(slices.DeleteFunc([]string{l.toDo(), l.Note}, func(s string) bool { return s == "" }), "; "))
	}
	return t.Flush()
}

// WriteText writes all of a case for a terminal.
func (f *File) WriteText(w io.Writer) error {
	var out strings.Builder
	t := newTable(&out)
	t.row("case", f.ID)
	for _, fact := range f.facts() {
		if !fact.time.IsZero() {
			fact.text = strings.TrimSuffix(clock(fact.time)+", "+fact.text, ", ")
		}
		t.row(fact.title, fact.text)
	}
	for _, r := range f.Received {
		t.row()
		t.row(fmt.Sprintf("notice from %s%s: %s (call %s)", r.From, map[bool]string{true: ", closed"}[r.Closed], r.Reason, r.Contact))
		for _, d := range r.Deliveries {
			t.row("  " + d.Text())
		}
		if last := lastOf(r.Replies); last != nil {
			t.row(strings.TrimSpace("  your reply: "+last.Status+" "+textOf(last.Held)) + map[bool]string{true: " (on its way)"}[r.Sending])
		}
	}
	t.row()
	_ = t.Flush() // a builder takes all
	_ = f.WriteNotices(&out)
	for _, l := range f.Notices {
		for _, d := range slices.Concat(l.Untold, l.Doubtful) {
			t.row("  not told to " + l.name() + ": " + d.Text())
		}
	}
	if len(f.Changes) > 0 {
		t.row()
	}
	for _, change := range f.Changes {
		t.row(clock(change.Time), change.Change, change.Text())
	}
	t.row()
	_ = t.Flush()
	out.WriteString(f.report.Tree)
	for _, e := range slices.Concat(f.report.Unheard.Rows, f.report.Unheard.Shipments) {
		t.row("  known from an earlier version: " + e.Text())
	}
	_ = t.Flush()
	_, err := io.WriteString(w, out.String())
	return err
}
