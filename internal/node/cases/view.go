package cases

import (
	"cmp"
	"context"
	"slices"
	"time"

	"pets/internal/policy/access"
)

// Summary is a case in a list.
type Summary struct {
	ID    string `json:"id"`
	State string `json:"state"`
	Subject
	// From is the supplier whose notice opened it.
	From   string   `json:"from,omitempty"`
	Things []string `json:"things"`
	// Complete and Extent are of the last version of the report.
	Complete bool   `json:"complete"`
	Extent   string `json:"extent"`
	Versions int    `json:"versions"`
	Times    Times  `json:"times"`
	// Direct counts this firm's own receivers, and Total those of all tiers.
	Direct Tally `json:"direct"`
	Total  Tally `json:"total"`
	// Unanswered counts the suppliers' notices that await a reply.
	Unanswered int `json:"unanswered"`
}

// Times are those that an auditor asks for. Told is when the first receiver was, and AllTold when the last was, once all are.
type Times struct {
	Opened     time.Time `json:"opened"`
	Told       time.Time `json:"told,omitzero"`
	AllTold    time.Time `json:"all_told,omitzero"`
	FirstReply time.Time `json:"first_reply,omitzero"`
	LastReply  time.Time `json:"last_reply,omitzero"`
	Closed     time.Time `json:"closed,omitzero"`
}

// Detail is a case without its report.
type Detail struct {
	Summary
	OpenedBy string `json:"opened_by,omitempty"`
	// Wording and Contact are what this firm's notices say.
	Wording  string     `json:"wording"`
	Contact  string     `json:"contact"`
	Received []Received `json:"received"`
	Notices  []Line     `json:"notices"`
	// Accounted is of this firm's own deliveries.
	Accounted []Share `json:"accounted"`
	// Cautions say why the list of receivers may not be whole.
	Cautions []string `json:"cautions"`
}

// Received is a supplier's notice.
type Received struct {
	From string `json:"from"`
	Subject
	Contact    string     `json:"contact"`
	Time       time.Time  `json:"time"`
	Changed    time.Time  `json:"changed"`
	Closed     bool       `json:"closed"`
	Deliveries []Delivery `json:"deliveries"`
	Replies    []Answer   `json:"replies"`
	// Sending is set until the last reply has arrived, and Refusal if the supplier would not have it.
	Sending bool   `json:"sending"`
	Refusal string `json:"refusal,omitempty"`
}

// Line is one direct receiver.
type Line struct {
	// To is the partner's name, or else Party, which is what the records call it.
	To    string `json:"to"`
	Party string `json:"party"`
	Email string `json:"email,omitempty"`
	Phone string `json:"phone,omitempty"`
	// State is one of those below, or the status of its last reply. By is link or letter.
	State   string  `json:"state"`
	By      string  `json:"by"`
	Refusal string  `json:"refusal,omitempty"`
	Held    *Amount `json:"held"`
	Note    string  `json:"note"`
	Onward  Tally   `json:"onward"`
	// CountedElsewhere is set for a firm that the recall reached by another way first. It, and those behind it, count there.
	CountedElsewhere bool `json:"counted_elsewhere,omitempty"`
	// Deliveries are those that it has been told of. Notify would add Untold and take back Withdrawn, and adds Doubtful only on request.
	Deliveries []Delivery `json:"deliveries"`
	Untold     []Delivery `json:"untold"`
	Withdrawn  []Delivery `json:"withdrawn"`
	Doubtful   []Delivery `json:"doubtful"`
	// Pending is set while the notice as it is now has neither arrived nor been written as a letter.
	Pending bool      `json:"pending"`
	Told    time.Time `json:"told,omitzero"`
	Replies []Answer  `json:"replies"`
}

// The states of a line that has no reply.
const (
	Untold   = "untold"
	Doubtful = "doubtful"
	Sending  = "sending"
	ToWrite  = "letter"
	Told     = "told"
)

func (c *record) summary() Summary {
	s := Summary{
		ID: c.ID, State: c.state(), Subject: c.Subject, Things: c.things(), Complete: c.Wide.Complete, Extent: c.Wide.Size, Versions: c.Wide.Version,
		Times: Times{Opened: c.Opened, Closed: c.Closed}, Direct: c.directTally(NoReceipt), Total: c.tally(NoReceipt),
	}
	if parent := c.parent(); parent != nil {
		s.From = parent.From
	} else if len(c.Wide.Labels) >= len(s.Things) {
		s.Things = c.Wide.Labels
	}
	for _, r := range c.Received {
		if len(r.Answers) == 0 && !r.Notice.Closed {
			s.Unanswered++
		}
	}
	var told, answered []time.Time
	for _, l := range c.Lines {
		if !l.Told.IsZero() {
			told = append(told, l.Told)
		}
		for _, answer := range l.Answers {
			answered = append(answered, answer.Time)
		}
	}
	s.Times.FirstReply, s.Times.LastReply = firstAndLast(answered)
	if s.Times.Told, s.Times.AllTold = firstAndLast(told); s.Direct.Untold > 0 {
		s.Times.AllTold = time.Time{}
	}
	return s
}

func firstAndLast(times []time.Time) (first, last time.Time) {
	if len(times) == 0 {
		return first, last
	}
	return slices.MinFunc(times, time.Time.Compare), slices.MaxFunc(times, time.Time.Compare)
}

func (d *Desk) detail(c *record) Detail {
	detail := Detail{
		Summary: c.summary(), OpenedBy: c.OpenedBy, Wording: cmp.Or(c.Wording, c.Reason), Contact: c.Contact,
		Received: []Received{}, Notices: []Line{}, Cautions: listOf(c.Own.Gaps),
	}
	detail.Accounted = detail.Direct.shares()
	for _, r := range c.Received {
		n, isUnmatched := r.Notice, setOf(r.Unmatched)
		shown := Received{r.From, n.Subject, n.Contact, r.Time, r.Changed, n.Closed, listOf(n.Deliveries), listOf(r.Answers), r.Out.Arrived < r.Out.Number, r.Out.Refusal}
		for i, delivery := range shown.Deliveries {
			if isUnmatched[delivery.ID] {
				shown.Deliveries[i].Doubt = NoReceipt
			}
		}
		detail.Received = append(detail.Received, shown)
	}
	for _, l := range c.Lines {
		detail.Notices = append(detail.Notices, d.show(l))
	}
	return detail
}

func (d *Desk) needsLetter(l *line) bool { return l.needsLetter() || d.Partners.IsEarlier(l.Partner) }

func (d *Desk) show(l *line) Line {
	added, withdrawn := l.news(NoReceipt)
	isGiven := setOf(idsOf(l.Given))
	shown := Line{
		To: l.name(), Party: l.Party.Label, Email: l.Email, Phone: l.Phone, By: "link", Refusal: l.Out.Refusal, Onward: l.onward(), CountedElsewhere: l.isCountedElsewhere(),
		Deliveries: listOf(l.Given), Untold: listOf(added), Withdrawn: listOf(withdrawn), Pending: l.isOnItsWay(), Told: l.Told, Replies: listOf(l.Answers),
		Doubtful: slices.DeleteFunc(listOf(l.Due), func(d Delivery) bool { return d.Doubt != OtherTrip || isGiven[d.ID] }),
	}
	if d.needsLetter(l) {
		shown.By = ToWrite
	}
	switch last := lastOf(l.Answers); {
	case last != nil:
		shown.State, shown.Held, shown.Note = last.Status, last.Held, last.Note
	case !l.isNotified() && len(added) == 0:
		shown.State = Doubtful
	case !l.isNotified():
		shown.State = Untold
	case !l.Told.IsZero():
		shown.State = Told
	case d.needsLetter(l):
		shown.State = ToWrite
	default:
		shown.State = Sending
	}
	return shown
}

// listOf copies a list, and is never null in JSON.
func listOf[T any](list []T) []T { return append([]T{}, list...) }

// List returns the cases that a caller may see, the newest first.
func (d *Desk) List(ctx context.Context, caller access.Caller) ([]Summary, error) {
	all, err := d.all(ctx)
	list := []Summary{}
	for _, c := range all {
		if c.admit(caller) == nil {
			list = append(list, c.summary())
		}
	}
	return list, err
}

// current returns a case whose recalls, up to a scope, are those of its notices as they are now.
func (d *Desk) current(ctx context.Context, caller access.Caller, id string, upTo scope) (*record, error) {
	c, _, err := d.load(ctx, id)
	if err == nil {
		err = c.admit(caller)
	}
	if err == nil && c.Own.Inputs != c.ownInputs() {
		c, err = d.refreshOwn(ctx, id)
	}
	if err == nil && upTo == wide && c.Wide.Inputs != c.wideInputs() {
		c, err = d.refreshWide(ctx, id)
	}
	if err != nil {
		return nil, err
	}
	return c, c.admit(caller)
}

// Detail returns a case without its report.
func (d *Desk) Detail(ctx context.Context, caller access.Caller, id string) (*Detail, error) {
	d.keeper.lookedAt(id)
	c, err := d.current(ctx, caller, id, own)
	if err != nil {
		return nil, err
	}
	return new(d.detail(c)), nil
}

// File is a case with one version of its report, ready to be written.
type File struct {
	Detail
	Version int      `json:"version"`
	Changes []Change `json:"changes"`
	// Checked is when this server last made the report, if it has since it started.
	Checked time.Time `json:"checked,omitzero"`

	server string
	report *version
}

// File returns a case with a version of its report or, for 0, the last.
func (d *Desk) File(ctx context.Context, caller access.Caller, id string, number int) (*File, error) {
	c, err := d.current(ctx, caller, id, wide)
	if err != nil {
		return nil, err
	}
	f := &File{Detail: d.detail(c), Version: cmp.Or(number, c.Wide.Version), Changes: []Change{}, Checked: d.keeper.lookedAt(id).UTC().Truncate(time.Second), server: d.Name}
	if f.report, err = d.version(ctx, c, f.Version); err != nil {
		return nil, err
	}
	f.Complete, f.Extent = f.report.Complete, f.report.Size
	lists, err := unpack[[]Change](ctx, d.Records, keyChanges+c.Nonce+"/")
	f.Changes = slices.DeleteFunc(append(f.Changes, slices.Concat(lists...)...), func(change Change) bool { return change.Version > f.Version })
	return f, err
}
