package cases

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"sync"

	"pets/internal/policy/access"
	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
)

// Settings are a firm's choices.
type Settings struct {
	// PassOn tells this firm's receivers of a supplier's notice unasked.
	PassOn bool
	// Contact is whom receivers should call, unless a case names another.
	Contact string
	// URL is the server's public address, for the links in letters.
	URL string
	// Webhook, if set, is given each event until it takes it.
	Webhook func(ctx context.Context, id string, body []byte) error
}

// Check reports why the settings cannot be used.
func (s *Settings) Check() error { return tidy("a contact", &s.Contact, longestName) }

// Config is what a Desk is made from.
type Config struct {
	Settings
	Name     string // of the server
	Data     source.Source
	Records  source.Records
	Partners Partners
	Access   func() *access.Policy
	// Look opens one state of the data, with or without what is private.
	Look   func(ctx context.Context, private bool) (Look, error)
	Logger *slog.Logger
}

// Partners are the links to other firms, as partners.Roster has them.
type Partners interface {
	Tell(ctx context.Context, partner string, message []byte) error
	IsEarlier(partner string) bool
	InstanceOf(partner string) protocol.Instance
	Mark() uint64
}

// Look is one state of the data. It must be closed.
type Look interface {
	Catalog() source.Catalog
	Revision() source.Revision
	// Recall takes some triples for a part of the data. If it is alone, it asks no other server.
	Recall(ctx context.Context, request report.Request, options query.Options, added []rdf.Triple, alone bool) (*report.Report, error)
	// Find gives the things of this server's data that each text fits.
	Find(ctx context.Context, texts []string) (map[string][]rdf.Term, error)
	// PartnerOf returns the partner with a role that a party is, if it is one.
	PartnerOf(ctx context.Context, party events.Name) (string, error)
	Close()
}

// Desk is the cases of one server. It is safe for concurrent use, and several may share their Records.
type Desk struct {
	Config
	keeper keeper
	limits limits
	stop   context.CancelFunc
	work   sync.WaitGroup

	decoding sync.Mutex
	decoded  map[string]decoded
}

// New returns a desk that does nothing unasked until it is started.
func New(config Config) *Desk {
	d := &Desk{Config: config, decoded: map[string]decoded{}, stop: func() {}}
	d.keeper = keeper{Desk: d, watches: map[string]*watch{}, news: make(chan struct{}, 1)}
	return d
}

// Start keeps the cases current, and sends what is due, until Stop.
func (d *Desk) Start() {
	var ctx context.Context
	ctx, d.stop = context.WithCancel(context.Background())
	d.work.Go(func() { d.keeper.run(ctx) })
	d.work.Go(func() { d.dispatch(ctx) })
	if d.Webhook != nil {
		d.work.Go(func() { d.postEvents(ctx) })
	}
}

// Stop waits for all that reads the data.
func (d *Desk) Stop() {
	d.stop()
	d.work.Wait()
}

// Opening asks for a case.
type Opening struct {
	Request report.Request
	Options query.Options
	Subject
	// Named lets every tier know this firm's name.
	Named   bool
	Contact string
}

// Open makes the recall, and saves it as a case. Its errors are those of a report too.
func (d *Desk) Open(ctx context.Context, caller access.Caller, o Opening) (*Summary, error) {
	if o.First = ""; o.Named {
		o.First = d.Name
	}
	if err := cmp.Or(o.check(), tidy("a contact", &o.Contact, longestName)); err != nil {
		return nil, err
	}
	c := &record{Recall: rand.Text(), Subject: o.Subject, Contact: o.Contact, OpenedBy: caller.Name, Opened: now(), Asked: &question{
		Parameters: o.Request.Parameters(), TTL: o.Options.TTL, Everywhere: o.Options.Everywhere, Private: caller.May(access.Private),
	}}
	first, err := d.recallWide(ctx, c)
	if err != nil {
		return nil, err
	}
	c.takeStarts(first)
	for err = source.ErrOvertaken; errors.Is(err, source.ErrOvertaken); {
		err = d.create(ctx, c)
	}
	if err != nil {
		return nil, err
	}
	// The case is there now. What fails here is made up for by the keeper.
	if saved, err := d.saveWide(ctx, c, first); err == nil {
		c = saved
	}
	if saved, err := d.refreshOwn(ctx, c.ID); err == nil {
		c = saved
	}
	return new(c.summary()), nil
}

// edit is change for a person, who must be allowed to see the case.
func (d *Desk) edit(ctx context.Context, caller access.Caller, id string, edit func(*record) error) (*record, error) {
	return d.change(ctx, id, func(c *record) ([]source.Record, error) {
		if err := c.admit(caller); err != nil {
			return nil, err
		}
		return nil, edit(c)
	})
}

func (c *record) admit(caller access.Caller) error {
	if c.Asked != nil && c.Asked.HasPrivate && !caller.May(access.Private) {
		return refusal(Forbidden, "case %s may hold private data, and %s", c.ID, caller.Lacking(access.Private))
	}
	return nil
}

func (c *record) mustBeOpen() error {
	if c.isClosed() {
		return refusal(Over, "case %s is closed", c.ID)
	}
	return nil
}

// Telling says whom to tell, and of what.
type Telling struct {
	// To are some of the receivers; without any, all.
	To []string
	// Doubtful also tells of containers that were most likely on another trip.
	Doubtful bool
	// Reason and Contact take the place of the case's own, if they are set.
	Reason, Contact string
}

// Notified is what came of a Telling.
type Notified struct {
	// Told names the receivers for which there was news.
	Told []string `json:"told"`
	Detail
}

// Notify tells each receiver that has not been told all that the data says now.
func (d *Desk) Notify(ctx context.Context, caller access.Caller, id string, t Telling) (*Notified, error) {
	if err := cmp.Or(tidy("a reason", &t.Reason, longestText), tidy("a contact", &t.Contact, longestName)); err != nil {
		return nil, err
	}
	if _, err := d.refreshOwn(ctx, id); err != nil {
		return nil, err
	}
	var told []string
	c, err := d.edit(ctx, caller, id, func(c *record) error {
		lines, err := c.linesNamed(t.To...)
		told, c.Wording, c.Contact = []string{}, cmp.Or(t.Reason, c.Wording), cmp.Or(t.Contact, c.Contact)
		for _, l := range lines {
			if l.tell(map[bool]Doubt{false: NoReceipt, true: OtherTrip}[t.Doubtful]) {
				told = append(told, l.name())
			}
		}
		return cmp.Or(c.mustBeOpen(), err)
	})
	if err != nil {
		return nil, err
	}
	return &Notified{told, d.detail(d.onceSent(ctx, c))}, nil
}

// Reply answers the notice of a supplier or, with none named, of all that sent one.
func (d *Desk) Reply(ctx context.Context, caller access.Caller, id, supplier string, answer Answer) (*Detail, error) {
	if err := answer.check(); err != nil {
		return nil, err
	}
	answer.Time, answer.By = now(), caller.Name
	return d.act(ctx, caller, id, func(c *record) error {
		if len(c.Received) == 0 {
			return refusal(Invalid, "case %s began here, so it has no notice to answer; to enter a receiver's reply, say whose it is", id)
		} else if supplier != "" && c.receivedFrom(supplier) == nil {
			return refusal(Unknown, "case %s has no notice from %.60q", id, supplier)
		}
		for i, r := range c.Received {
			if answer.Notice = r.Notice.Number; supplier == "" || r.From == supplier {
				r.Answers, r.HeldElsewhere = withAnswer(r.Answers, answer), supplier == "" && i > 0
			}
		}
		return c.mustBeOpen()
	})
}

// Enter takes a receiver's answer that came by another way, such as the telephone.
func (d *Desk) Enter(ctx context.Context, caller access.Caller, id, receiver string, answer Answer) (*Detail, error) {
	if err := answer.check(); err != nil {
		return nil, err
	}
	answer.By = cmp.Or(caller.Name, "staff")
	return d.act(ctx, caller, id, func(c *record) error {
		lines, err := c.linesNamed(receiver)
		if err != nil {
			return err
		}
		l := lines[0]
		if !l.isNotified() && !l.tell(NoReceipt) {
			l.tell(OtherTrip)
		}
		if c.number(); l.Told.IsZero() && l.needsLetter() { // the call has told it
			l.Written = l.Out.Number
		}
		c.takeAnswer(l, answer, true)
		return c.mustBeOpen()
	})
}

// Close ends a case, and tells those who were told.
func (d *Desk) Close(ctx context.Context, caller access.Caller, id string) (*Detail, error) {
	if _, err := d.current(ctx, caller, id, wide); err != nil {
		return nil, err
	}
	return d.act(ctx, caller, id, func(c *record) error {
		c.Closed = cmp.Or(c.Closed, now())
		return nil
	})
}

// act is edit, for a person who is then shown the case.
func (d *Desk) act(ctx context.Context, caller access.Caller, id string, edit func(*record) error) (*Detail, error) {
	c, err := d.edit(ctx, caller, id, edit)
	if err != nil {
		return nil, err
	}
	return new(d.detail(d.onceSent(ctx, c))), nil
}
