package cases

import (
	"crypto/rand"
	"fmt"
	"mime"
	"mime/quotedprintable"
	"net/mail"
	"regexp"
	"strings"
	"time"

	"pets/internal/base/plaintext"
)

var addressForm = regexp.MustCompile(`[A-Za-z0-9_%+-]{1,64}(\.[A-Za-z0-9_%+-]{1,64}){0,8}@[A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63}){1,8}`)

// headerText is one short line, with nothing that a mail program would decode.
func headerText(text string, longest int) string {
	return strings.ReplaceAll(plaintext.Clip(plaintext.Fold(plaintext.OneLine(text)), longest), "=?", "= ?")
}

// mailbox has the first address in a text. With none it is an empty group, which shows the name and lets a person fill in the rest.
func mailbox(name, text string) string {
	address := addressForm.FindString(text)
	spelt := (&mail.Address{Name: headerText(name, 60), Address: address}).String()
	if address == "" {
		return spelt[:strings.LastIndex(spelt, "<")] + ":;"
	}
	return spelt
}

// Title is that of the letter and of its page.
func (p *Page) Title() string {
	return map[bool]string{false: "Recall", true: "MOCK recall"}[p.Mock] + " notice from " + p.From
}

// email spells the notice as a draft that a mail program opens, ready to send.
func (p *Page) email(to, link string, isUpdate bool) string {
	subject, sender := p.Title()+": "+p.Reason, p.Contact
	if p.Closed {
		subject = "Closed: " + subject
	} else if isUpdate {
		subject = "Update: " + subject
	}
	if !addressForm.MatchString(sender) {
		sender = "recall@sender.invalid" // a mail program puts its own account in the place of a draft's
	}
	var out strings.Builder
	for _, header := range [][2]string{
		{"From", mailbox(p.From, sender)}, {"To", mailbox(p.To, to)}, {"Subject", mime.QEncoding.Encode("utf-8", headerText(subject, 150))},
		{"Date", time.Now().Format(time.RFC1123Z)}, {"Message-ID", "<" + rand.Text() + "@pets.invalid>"}, {"X-Unsent", "1"},
		{"MIME-Version", "1.0"}, {"Content-Type", "text/plain; charset=utf-8"}, {"Content-Transfer-Encoding", "quoted-printable"},
	} {
		fmt.Fprintf(&out, "%s: %s\r\n", header[0], strings.ReplaceAll(header[1], "?= =?", "?=\r\n =?"))
	}
	out.WriteString("\r\n")
	body := quotedprintable.NewWriter(&out)
	for _, line := range p.lines(link) {
		fmt.Fprintln(body, plaintext.OneLine(line))
	}
	_ = body.Close() // a builder takes all
	return out.String()
}

func (p *Page) lines(link string) (lines []string) {
	if p.Mock {
		lines = append(lines, mockMark, "")
	}
	lines = append(lines, "To "+p.To+",", "")
	switch {
	case p.Closed:
		lines = append(lines, p.From+" has closed its recall of these deliveries to you:", "")
	case len(p.Deliveries) == 0:
		lines = append(lines, p.From+" takes back its notice: no delivery to you is concerned.")
	default:
		lines = append(lines, p.From+" recalls these deliveries to you:", "")
	}
	for _, d := range p.Deliveries {
		lines = append(lines, "- "+d.Text())
		for _, mark := range d.Marks() {
			lines = append(lines, "    "+mark)
		}
	}
	lines = append(lines, "", "Reason: "+p.Reason)
	for _, fact := range [][2]string{{"Severity", p.Severity}, {"The recall began at", p.First}, {"Whom to call", p.Contact}} {
		if fact[1] != "" {
			lines = append(lines, fact[0]+": "+fact[1])
		}
	}
	if link != "" {
		lines = append(lines, "", "Please say what you still hold. This link is for you alone:", "", link)
	}
	return lines
}
