package cases

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/time/rate"

	"pets/internal/policy/access"
	"pets/internal/query/report/events"
	"pets/internal/source"
)

// ReplyPath begins the path of a letter's link.
const ReplyPath = "/reply/"

// Letter is a notice as an e-mail.
type Letter struct {
	To string `json:"to"`
	// File is a name to save it under.
	File string `json:"file"`
	// Link is empty once the case is closed.
	Link string `json:"link,omitempty"`
	EML  string `json:"eml"`
}

// linkRecord is what a token opens. Only the token's hash is kept, since a backup holds every record.
type linkRecord struct {
	Case, Nonce string
	Line        int
}

// Letters writes one for each of some receivers or, with none named, for each that no link reaches. Those count as told.
// The address is this server's, as the caller reached it.
func (d *Desk) Letters(ctx context.Context, caller access.Caller, id string, to []string, address string) (letters []Letter, err error) {
	if _, err := d.refreshOwn(ctx, id); err != nil {
		return nil, err
	}
	address = strings.TrimSuffix(cmp.Or(d.URL, address), "/")
	_, err = d.change(ctx, id, func(c *record) (links []source.Record, err error) {
		lines, err := c.linesNamed(to...)
		if err = cmp.Or(c.admit(caller), err); err != nil {
			return nil, err
		}
		letters = []Letter{}
		lines = slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return len(to) == 0 && !d.needsLetter(l) })
		for _, l := range lines {
			if !c.isClosed() {
				l.tell(NoReceipt)
			}
		}
		c.number()
		for _, l := range lines {
			if !l.isNotified() || c.isClosed() && l.Told.IsZero() {
				continue
			}
			letter := Letter{To: l.name(), File: fileName(c, l)}
			if token := rand.Text(); !c.isClosed() {
				letter.Link = address + ReplyPath + token
				links = append(links, source.Record{Key: keyLink + access.Hash(token), Value: encode(linkRecord{c.ID, c.Nonce, l.Number})})
			}
			letter.EML = d.pageOf(c, l).email(l.Email, letter.Link, l.Written > 0)
			l.Written, l.Told, letters = l.Out.Number, cmp.Or(l.Told, now()), append(letters, letter)
		}
		return links, nil
	})
	return letters, err
}

func fileName(c *record, l *line) string {
	words := strings.FieldsFunc(strings.ToLower(l.name()), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return fmt.Sprintf("%scase-%s-%d-%.40s.eml", map[bool]string{true: "mock-"}[c.Mock], c.ID, l.Number, strings.Join(words, "-"))
}

// Page is all that a letter and its link show.
type Page struct {
	From, To string
	Subject
	Contact    string
	Deliveries []Delivery
	Closed     bool
	// Answer is the last that came by a link.
	Answer *Answer
}

// Unit is that of the first delivery.
func (p *Page) Unit() string {
	if len(p.Deliveries) == 0 {
		return ""
	}
	return events.UnitKey(p.Deliveries[0].Unit)
}

// byLetter marks the answers that came by a letter's link.
const byLetter = "its letter's link"

func (d *Desk) pageOf(c *record, l *line) *Page {
	n := c.noticeTo(l)
	p := &Page{From: d.Name, To: l.Party.Label, Subject: n.Subject, Contact: n.Contact, Deliveries: n.Deliveries, Closed: n.Closed}
	for i, answer := range l.Answers {
		if answer.By == byLetter { // what staff have noted is not for it to read
			p.Answer = &l.Answers[i]
		}
	}
	return p
}

// What the holder of a link, and someone who has none, may do.
const (
	repliesAtOnce, guessesAtOnce = 10, 20
	replyPause, guessPause       = 30 * time.Second, time.Second
)

func (d *Desk) follow(ctx context.Context, token, address string) (link linkRecord, err error) {
	stored, err := d.Records.Record(ctx, keyLink+access.Hash(token))
	switch {
	case err != nil:
		return link, err
	case stored.Value != nil:
		return link, json.Unmarshal(stored.Value, &link)
	case !d.limits.allow("guess "+address, rate.Every(guessPause), guessesAtOnce):
		return link, refusal(TooMany, "Too many wrong links have come from this address.")
	default:
		return link, errNoSuchLink
	}
}

var errNoSuchLink = refusal(Unknown, "This link is not known. Check that all of it was copied.")

func (c *record) lineAt(link linkRecord) (*line, error) {
	l := find(c.Lines, func(l *line) bool { return l.Number == link.Line && l.isNotified() })
	if l == nil || c.Nonce != link.Nonce {
		return nil, errNoSuchLink
	} else if c.isClosed() {
		return nil, refusal(Over, "This recall is closed, and its link no longer works.")
	}
	return l, nil
}

// Page returns the notice that a letter's token opens, to someone at an address.
func (d *Desk) Page(ctx context.Context, token, address string) (*Page, error) {
	link, err := d.follow(ctx, token, address)
	if err != nil {
		return nil, err
	}
	c, _, err := d.load(ctx, link.Case)
	if err != nil {
		return nil, err
	}
	l, err := c.lineAt(link)
	if err != nil {
		return nil, err
	}
	return d.pageOf(c, l), nil
}

// AnswerLetter takes the answer of whoever has a letter's token. The same answer again counts once.
func (d *Desk) AnswerLetter(ctx context.Context, token, address string, answer Answer) error {
	link, err := d.follow(ctx, token, address)
	if err = cmp.Or(err, answer.check()); err != nil {
		return err
	} else if !d.limits.allow(fmt.Sprint("link ", link), rate.Every(replyPause), repliesAtOnce) {
		return refusal(TooMany, "That is too many replies at once. Try again in a minute.")
	}
	answer.By = byLetter
	_, err = d.change(ctx, link.Case, func(c *record) ([]source.Record, error) {
		l, err := c.lineAt(link)
		if err != nil {
			return nil, err
		}
		gist := func(a *Answer, covered []string) string { return digestOf(a.Status, a.Held, a.Note, a.By, covered) }
		if last := lastOf(l.Answers); last == nil || gist(last, l.Covered) != gist(&answer, idsOf(l.Given)) {
			c.takeAnswer(l, answer, true)
		}
		l.Written = l.Out.Number // its page showed the notice as it is now
		return nil, nil
	})
	return err
}
