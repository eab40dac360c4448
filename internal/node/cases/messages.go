package cases

import (
	"cmp"
	"encoding/json"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"pets/internal/base/plaintext"
)

// Limits on what people type, and on what another firm sends, in characters.
const (
	longestText = 2000 // a reason or a note
	longestName = 300  // a contact, a firm or a severity
	mostUnits   = 100
	mostFirms   = 10_000_000
)

// message is what goes over a link. It has a notice or a reply.
type message struct {
	Recall string  `json:"recall"`
	Notice *notice `json:"notice,omitempty"`
	Reply  *reply  `json:"reply,omitempty"`
}

// notice is all that one receiver is told.
type notice struct {
	Number int64 `json:"number"`
	Subject
	Contact    string     `json:"contact"`
	Deliveries []Delivery `json:"deliveries"`
	// Closed is of the sender's case, and Ended of the whole recall.
	Closed bool `json:"closed,omitempty"`
	Ended  bool `json:"ended,omitempty"`
}

// reply is all that one supplier is told.
type reply struct {
	Number int64   `json:"number"`
	Answer *Answer `json:"answer,omitempty"`
	// Answers is the number of the notice that the answer was given to.
	Answers int64 `json:"answers,omitempty"`
	// Onward is nil if the firm is counted under another notice.
	Onward        *Tally `json:"onward,omitempty"`
	HeldElsewhere bool   `json:"held_elsewhere,omitempty"`
}

// Answer is what a person says to a notice.
type Answer struct {
	Status string    `json:"status"`
	Held   *Amount   `json:"held,omitempty"`
	Note   string    `json:"note,omitempty"`
	Time   time.Time `json:"time"`
	// By is who entered it, or the way by which it came. It stays at this firm.
	By string `json:"by,omitempty"`
	// Notice is the number of the one that it answers.
	Notice int64 `json:"notice,omitempty"`
}

// Acknowledged is the status that says nothing of the goods.
const Acknowledged = "acknowledged"

// Statuses are those of an answer.
var Statuses = []string{Acknowledged, "affected", "not-affected", "done"}

// ParseAnswer reads the parameters status, held and note.
func ParseAnswer(form url.Values) (Answer, error) {
	held, err := parseAmount(form.Get("held"))
	answer := Answer{Status: form.Get("status"), Held: held, Note: form.Get("note")}
	err = cmp.Or(err, answer.check())
	return answer, err
}

func (a *Answer) check() error {
	switch {
	case !slices.Contains(Statuses, a.Status):
		return refusal(Invalid, "the status is acknowledged, affected, not-affected or done, not %.30q", a.Status)
	case a.Held != nil && (a.Held.Quantity == "" || !a.Held.isValid()):
		return refusal(Invalid, "what is held is no quantity")
	case a.Held != nil:
		a.Held.Unit = plaintext.OneLine(a.Held.Unit)
	}
	return tidy("a note", &a.Note, longestText)
}

func (s *Subject) check() error {
	if strings.TrimSpace(plaintext.OneLine(s.Reason)) == "" {
		return refusal(Invalid, "a case needs a reason, which its receivers are told")
	}
	return cmp.Or(tidy("a reason", &s.Reason, longestText), tidy("a severity", &s.Severity, longestName), tidy("a firm's name", &s.First, longestName))
}

// tidy makes one line of a text, which nothing in it can leave.
func tidy(what string, text *string, longest int) error {
	if *text = plaintext.Fold(plaintext.OneLine(*text)); utf8.RuneCountInString(*text) > longest {
		return refusal(Invalid, "%s may have %d characters, and this has %d", what, longest, utf8.RuneCountInString(*text))
	}
	return nil
}

var recallForm = regexp.MustCompile(`^[A-Za-z0-9]{16,64}$`)

func readMessage(text string) (m message, err error) {
	switch err := json.Unmarshal([]byte(text), &m); {
	case err != nil, !recallForm.MatchString(m.Recall), (m.Notice == nil) == (m.Reply == nil):
		return m, refusal(Invalid, "the message is neither a notice nor a reply")
	case m.Notice != nil:
		return m, m.Notice.check()
	case m.Reply.Onward != nil && !m.Reply.Onward.isValid():
		return m, refusal(Invalid, "the reply's counts are out of range")
	case m.Reply.Answer != nil:
		return m, m.Reply.Answer.check()
	default:
		return m, nil
	}
}

func (n *notice) check() error {
	for i := range n.Deliveries {
		d := &n.Deliveries[i]
		if !d.isValid() {
			return refusal(Invalid, "delivery %d of the notice has a name, a number or a text that is not allowed", i+1)
		}
		for _, text := range []*string{&d.Lot, &d.Product, &d.Unit, &d.Time, &d.Document} {
			*text = plaintext.OneLine(*text)
		}
	}
	return cmp.Or(n.Subject.check(), tidy("a contact", &n.Contact, longestName))
}

// noticeTo is what a line's receiver is to know now.
func (c *record) noticeTo(l *line) *notice {
	n := &notice{Number: l.Out.Number, Subject: c.Subject, Contact: c.Contact, Deliveries: []Delivery{}, Closed: c.isClosed()}
	n.Reason, n.Ended = cmp.Or(c.Wording, c.Reason), n.Closed && (c.Asked != nil || c.parent().Notice.Ended)
	for _, d := range l.Given {
		d.Uncertain, d.Doubt = d.Uncertain || d.Doubt != "", ""
		n.Deliveries = append(n.Deliveries, d)
	}
	return n
}

// replyTo is what a notice's sender is to know now.
func (c *record) replyTo(r *received) *reply {
	answer := &reply{Number: r.Out.Number, HeldElsewhere: r.HeldElsewhere}
	if last := lastOf(r.Answers); last != nil {
		answer.Answer, answer.Answers = &Answer{Status: last.Status, Held: last.Held, Note: last.Note, Time: last.Time}, last.Notice
	}
	if r == c.parent() {
		answer.Onward = new(c.tally("")) // of a lot that it may not have delivered it learns nothing
	}
	return answer
}

// number gives each message that has changed a new number. That goes by the clock, so that it rises after a restore too.
func (c *record) number() {
	renew := func(out *outgoing, number *int64, body any) {
		*number = 0
		if digest := digestOf(body); digest != out.Digest {
			out.Digest, out.Number = digest, max(out.Number+1, time.Now().UnixMilli())
		}
	}
	for _, l := range c.Lines {
		if l.isNotified() {
			n := c.noticeTo(l)
			renew(&l.Out, &n.Number, n)
			if listed := digestOf(n.Deliveries); listed != l.Listed {
				l.Listed, l.Grown = listed, l.Out.Number
			}
		}
	}
	for _, r := range c.Received {
		answer := c.replyTo(r)
		renew(&r.Out, &answer.Number, answer)
	}
}

func lastOf(answers []Answer) *Answer {
	if len(answers) == 0 {
		return nil
	}
	return &answers[len(answers)-1]
}

// keptAnswers bounds a record. Beyond it the first stays, for its time.
const keptAnswers = 100

func withAnswer(answers []Answer, added Answer) []Answer {
	if len(answers) >= keptAnswers {
		answers = slices.Delete(answers, 1, 2)
	}
	return append(answers, added)
}
