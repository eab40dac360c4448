package cases_test

import (
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"net/http"
	"net/mail"
	"os/exec"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/testenv"
)

func readLetter(t *testing.T, eml string) (header mail.Header, subject, body string) {
	t.Helper()
	message, err := mail.ReadMessage(strings.NewReader(eml))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	if err != nil {
		t.Fatal(err)
	}
	if subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject")); err != nil {
		t.Fatal(err)
	}
	return message.Header, subject, string(text)
}

func has(t *testing.T, what, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if absent, mustLack := strings.CutPrefix(part, "!"); strings.Contains(text, absent) == mustLack {
			t.Errorf("%s, %q:\n%s", what, part, text)
		}
	}
}

const awkwardReason = "Gläs <b>found</b>\r\nBcc: someone@elsewhere.example =?utf-8?q?x?= " + "and a long way to say so, and a long way to say so, and a long way to say so"

func TestALetterOpensInAMailParser(t *testing.T) {
	farm, mill, _ := bakery(t, setUp{adjust: func(_ string, server *node.Config) {
		server.Cases.URL, server.Cases.Contact = "https://pets.mill.example/", "Quality, quality@mill.example"
	}})
	mill.write("6 ship café,inc B=1")
	address := rdf.Triple{S: rdf.IRI("https://deli.example/"), P: "<https://gs1.org/voc/email>", O: rdf.Text("orders@deli.example\nBcc: x@y.example")}
	if _, err := mill.Node.Config.Data.(source.Writer).Write(t.Context(), source.Write{Add: sourcetest.Adding(address)}); err != nil {
		t.Fatal(err)
	}
	farm.act(farm.open(lot("A"), "mock", "reason="+awkwardReason, "contact=the farm"), "notify")
	letters := mill.letters(mill.awaitCase())
	same(t, "letters", len(letters), 2)
	header, subject, body := readLetter(t, letters[1].EML)
	same(t, "the addresses", header.Get("From")+header.Get("To")+header.Get("Bcc"), `"mill" <quality@mill.example>"deli" <orders@deli.example>`)
	has(t, "the subject", subject, "MOCK recall notice from mill: Gläs <b>found</b> Bcc:")
	has(t, "the body", body, "MOCK RECALL", "20 CS of", "lot B, 2026-03-05", "quality@mill.example", "https://pets.mill.example/reply/", "!shop", "!farm", "!café")

	t.Run("Python's", func(t *testing.T) {
		parse := exec.CommandContext(t.Context(), testenv.Program(t, "python3"), "-c", `
import email, email.policy, sys
m = email.message_from_binary_file(sys.stdin.buffer, policy=email.policy.strict)
print([d for value in m.values() for d in value.defects], ascii(m["To"].groups[0].display_name), m["Bcc"], "/reply/" in m.get_content())`)
		parse.Stdin = strings.NewReader(letters[0].EML)
		said, _ := parse.CombinedOutput()
		same(t, letters[0].EML, strings.TrimSpace(string(said)), `[] 'caf\xe9,inc' None True`)
	})
}

func TestALettersLinkShowsItsNoticeAloneAndDiesWithTheCase(t *testing.T) {
	_, mill, _ := bakery(t, setUp{})
	id := mill.open(lot("B"), "reason="+awkwardReason)
	path := strings.TrimPrefix(mill.letters(id)[0].Link, mill.URL)
	visit := func(status int, method, path string, parameters ...string) string {
		t.Helper()
		response, body := mill.Do(t, method, path, form(parameters...), asForm)
		same(t, fmt.Sprint(method, " ", parameters), response.StatusCode, status)
		return body
	}
	mill.act(id, "reply", "for=deli", "status=acknowledged", "note=They sounded cross")
	has(t, "the page", visit(200, "GET", path), "20 CS", "lot B", "&lt;b&gt;found", "!shop", "!50 CS", "!cross", "!Mock")
	has(t, "a slip", visit(400, "POST", path, "status=affected", "held=1,5", "note=Kept <here>"), "no comma", "Kept &lt;here&gt;")
	for range 2 {
		has(t, "the thanks", visit(200, "POST", path, "status=affected", "held=4 cs", "note=On the shelf"), "Thank you", "On the shelf")
	}
	line := mill.detail(id).Notices[0]
	same(t, "the line", fmt.Sprint(line.State, " ", line.Held, " ", len(line.Replies)), "affected 4 cs 2")

	statuses := map[int]int{}
	for i := range 200 {
		guess, _ := mill.Do(t, "GET", fmt.Sprintf("/reply/%026d", i), "")
		reply, _ := mill.Do(t, "POST", path, form("status=done"), asForm)
		statuses[guess.StatusCode]++
		statuses[1000+reply.StatusCode]++
	}
	if len(statuses) != 4 || statuses[http.StatusNotFound] == 0 || statuses[http.StatusTooManyRequests] == 0 || statuses[1000+http.StatusTooManyRequests] == 0 {
		t.Errorf("guesses, and from 1000 on replies, were answered %v", statuses)
	}
	visit(200, "GET", path)

	mill.act(id, "close")
	has(t, "the page of a closed case", visit(410, "GET", path), "closed", "!lot B")
	visit(410, "POST", path, "status=done")
	_, subject, body := readLetter(t, mill.letters(id)[0].EML)
	has(t, "the last letter", subject+body, "Closed: ", "has closed", "!/reply/")
}
