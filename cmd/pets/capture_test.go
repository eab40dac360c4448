package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"pets/internal/policy/access"
)

func shippingOf(id, serial, more string) string {
	return fmt.Sprintf(`{"type": "ObjectEvent", "eventID": %q, "eventTime": "2026-03-01T10:00:00Z", "eventTimeZoneOffset": "+00:00", "action": "OBSERVE",
		"bizStep": "shipping", "epcList": ["urn:epc:id:sgtin:4012345.011111.%s"]%s}`, id, serial, more)
}

func documentOf(events ...string) string {
	return `{"@context": ["https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld"], "type": "EPCISDocument", "schemaVersion": "2.0",
		"creationDate": "2026-03-01T10:00:00Z", "epcisBody": {"eventList": [` + strings.Join(events, ",") + `]}}`
}

const declaredWrong = `, "errorDeclaration": {"declarationTime": "2026-03-02T10:00:00Z"}`

// captureServer knows staff, and two callers that may only capture.
func captureServer(t *testing.T, flags ...string) string {
	text := accessText("") + fmt.Sprintf("  - {name: reader, hash: %q, rights: [read]}\n", access.Hash("reader"))
	for _, name := range []string{"line1", "line2"} {
		text += fmt.Sprintf("  - {name: %s, hash: %q, rights: [capture]}\n", name, access.Hash(name))
	}
	return serveInBackground(t, append(flags, "--store", t.TempDir(), "--access", writeFile(t, "access.yaml", text))...)
}

func requestAs(t *testing.T, token, method, url, body string, headers ...string) (status int, header http.Header, answer string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	for pair := range slices.Chunk(append([]string{"Authorization", "Bearer " + token, "Content-Type", "application/ld+json"}, headers...), 2) {
		request.Header.Set(pair[0], pair[1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, response.Header, string(text)
}

func TestCaptureAnswersAsGS1Says(t *testing.T) {
	url, good, bad := captureServer(t, "--max-upload-bytes", "5000"), shippingOf("urn:uuid:1", "1", ""), `{"type": "ObjectEvent", "eventTime": "soon"}`
	for _, c := range []struct {
		token, method, path, body string
		headers                   []string
		status                    int
		exception                 string
	}{
		{"", "POST", "/capture", documentOf(good), nil, 401, "Security"},
		{"reader", "POST", "/capture", documentOf(good), nil, 403, "Security"},
		{"line1", "POST", "/capture", documentOf(good, bad), nil, 400, "Validation"},
		{"line1", "POST", "/capture", "<urn:a> <urn:b> <urn:c> .", nil, 400, "Validation"},
		{"line1", "POST", "/capture", documentOf(good)[:400], []string{"GS1-Capture-Error-Behaviour", "proceed"}, 400, "Validation"},
		{"line1", "POST", "/capture", documentOf(good), []string{"GS1-Capture-Error-Behaviour", "perhaps"}, 400, "Validation"},
		{"line1", "POST", "/capture", documentOf(good), []string{"Content-Type", "text/csv"}, 415, "Implementation"},
		{"line1", "POST", "/capture", documentOf(slices.Repeat([]string{good}, 50)...), nil, 413, "CaptureLimitExceeded"},
		{"line1", "POST", "/events", documentOf(good, shippingOf("urn:uuid:2", "2", "")), nil, 400, "Validation"},
		{"line1", "GET", "/capture/unknown", "", nil, 404, "NoSuchName"},
		{"line1", "OPTIONS", "/capture/00", "", nil, 404, "NoSuchName"},
		{"line1", "GET", "/capture", "", []string{"Accept", "text/html"}, 406, "Implementation"},
	} {
		status, header, answer := requestAs(t, c.token, c.method, url+c.path, c.body, c.headers...)
		var problem struct {
			Type, Title, Detail string
			Status              int
		}
		if err := json.Unmarshal([]byte(answer), &problem); err != nil || status != c.status || problem.Status != status || problem.Title == "" || problem.Detail == "" ||
			problem.Type != "epcisException:"+c.exception+"Exception" || header.Get("Content-Type") != "application/problem+json" {
			t.Errorf("%s %s as %q: got %d %s, want %d", c.method, c.path, c.token, status, answer, c.status)
		}
	}
	staff := []string{"--server", url, "--token", "staff"}
	if got := feedsAt(t, staff...); got != "" {
		t.Errorf("the refused requests left %s", got)
	}

	for behaviour, body := range map[string]string{"rollback": documentOf(good), "proceed": documentOf(bad, shippingOf("urn:uuid:2", "2", ""), `{"type": "Nonsense"}`)} {
		status, header, answer := requestAs(t, "line1", "POST", url+"/capture", body, "GS1-Capture-Error-Behaviour", behaviour)
		if status != http.StatusAccepted || header.Get("GS1-EPCIS-Version") != "2.0" {
			t.Fatalf("%s: got %d %s", behaviour, status, answer)
		}
		if status, _, _ := requestAs(t, "line2", "GET", url+header.Get("Location"), ""); status != http.StatusNotFound {
			t.Errorf("another caller got %d for the job", status)
		}
		var job struct {
			Running, Success      bool
			CaptureErrorBehaviour string
			Errors                []struct{ Type string }
		}
		status, header, answer = requestAs(t, "line1", "GET", url+header.Get("Location"), "")
		if err := json.Unmarshal([]byte(answer), &job); err != nil || status != http.StatusOK || job.Running || job.Success != (behaviour == "rollback") ||
			len(job.Errors) != map[bool]int{false: 2}[job.Success] || job.CaptureErrorBehaviour != behaviour || header.Get("GS1-Capture-Error-Behaviour") != behaviour {
			t.Errorf("%s: the job is %d %s", behaviour, status, answer)
		}
	}
	if status, header, answer := requestAs(t, "line2", "POST", url+"/events", shippingOf("urn:uuid:3", "3", "")); status != http.StatusCreated ||
		header.Get("Location") != "/events/urn:uuid:3" || !strings.Contains(answer, "urn:uuid:3") {
		t.Errorf("one event: got %d %v %s", status, header, answer)
	}
	if events := wantOutput(t, 0, "", append([]string{"triples", "*", "a", "trace:Event"}, staff...)...); strings.Count(events, "\n") != 3 {
		t.Errorf("the events are %s", events)
	}
}

func TestCaptureJobsAreListedAndDescribed(t *testing.T) {
	url := captureServer(t, "--max-upload-bytes", "5000")
	var want, got []string
	for i, token := range []string{"line1", "line2", "line1", "line1"} {
		_, header, _ := requestAs(t, token, "POST", url+"/capture", documentOf(shippingOf(fmt.Sprint("urn:uuid:", i), "1", "")))
		if token == "line1" {
			want = slices.Insert(want, 0, header.Get("Location"))
		}
	}
	for page := "/capture?perPage=2"; page != ""; {
		var jobs []struct{ CaptureID string }
		_, header, answer := requestAs(t, "line1", "GET", url+page, "")
		if err := json.Unmarshal([]byte(answer), &jobs); err != nil || len(jobs) == 0 || len(jobs) > 2 {
			t.Fatalf("%s is %s", page, answer)
		}
		for _, job := range jobs {
			got = append(got, "/capture/"+job.CaptureID)
		}
		page = strings.TrimSuffix(strings.TrimPrefix(header.Get("Link"), "<"), `>; rel="next"`)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the jobs are %v, want %v", got, want)
	}
	for path, methods := range map[string]string{"/capture": "OPTIONS, POST, GET", want[0]: "OPTIONS, GET", "/events": "OPTIONS, POST"} {
		status, header, _ := requestAs(t, "line1", "OPTIONS", url+path, "")
		if status != http.StatusNoContent || header.Get("Allow") != methods || header.Get("GS1-EPCIS-Max") != "2.0" ||
			header.Get("GS1-Capture-Error-Behaviour") != "rollback" || header.Get("GS1-EPCIS-Capture-File-Size-Limit") != "5000" {
			t.Errorf("OPTIONS %s: %d %v", path, status, header)
		}
	}
}

func TestTheRightCaptureReachesOnlyItsOwnFeed(t *testing.T) {
	url := captureServer(t)
	staff := []string{"--server", url, "--token", "staff"}
	wantOutput(t, 0, "added", append([]string{"load", writeFile(t, "a.ttl", sales+":Rival <http://example.org/NodeOntology#private> true .")}, staff...)...)
	withMark := strings.Replace(documentOf(shippingOf("urn:uuid:9", "9", `, "n:private": true`)), `.jsonld"]`, `.jsonld", {"n": "http://example.org/NodeOntology#"}]`, 1)
	for _, c := range []struct {
		token, method, path, body string
		status                    int
	}{
		{"line1", "POST", "/capture", documentOf(shippingOf("urn:uuid:1", "1", ""), shippingOf("urn:uuid:2", "2", "")), 202},
		{"line2", "POST", "/capture", documentOf(shippingOf("urn:uuid:1", "1", declaredWrong)), 403},
		{"line2", "POST", "/capture", documentOf(shippingOf("urn:x:NextLot", "1", declaredWrong)), 403},
		{"line1", "POST", "/capture", documentOf(shippingOf("urn:uuid:2", "2", declaredWrong)), 202},
		{"line2", "POST", "/capture", withMark, 403},
		{"line2", "POST", "/api/triples?feed=line2", "@prefix : <urn:other:> . :a :b :c .", 200},
		{"line2", "POST", "/api/triples?feed=line2", `<urn:x:Bike> <http://example.org/NodeOntology#pointsToServer> <urn:s> .`, 403},
		{"line2", "POST", "/api/triples?feed=line1", "<urn:a> <urn:b> <urn:c> .", 403},
		{"line2", "POST", "/api/triples", "<urn:a> <urn:b> <urn:c> .", 403},
		{"line2", "POST", "/api/triples?feed=line2&replace=true", "", 403},
		{"line2", "DELETE", "/api/feeds/line2", "", 403},
		{"line2", "DELETE", "/api/triples?all=true", "", 403},
		{"line2", "GET", "/api/triples", "", 403},
		{"line2", "GET", "/api/feeds", "", 403},
	} {
		if status, _, answer := requestAs(t, c.token, c.method, url+c.path, c.body); status != c.status {
			t.Errorf("%s %s as %s: got %d %s, want %d", c.method, c.path, c.token, status, answer, c.status)
		}
	}
	wantOutput(t, 0, "Tube", append([]string{"triples", "Bike", "*", "*"}, staff...)...)
	if events := wantOutput(t, 0, "", append([]string{"triples", "*", "a", "trace:Event"}, staff...)...); !strings.HasPrefix(events, "<urn:uuid:1>") || strings.Count(events, "\n") != 1 {
		t.Errorf("the events are %s", events)
	}
}

func TestTwoEventsWithOneIDStayTwo(t *testing.T) {
	first, second := shippingOf("urn:uuid:1", "1", ""), shippingOf("urn:uuid:1", "2", `, "quantityList": [{"epcClass": "urn:epc:class:lgtin:4012345.011111.L"}]`)
	again := strings.Replace(first, `"2026-03-01T10:00:00Z"`, `"2026-03-01T11:00:00+01:00", "recordTime": "2026-03-05T00:00:00Z"`, 1)
	var many []string
	for i := range 250 {
		many = append(many, fmt.Sprintf(`{"type": "ObjectEvent", "eventID": "urn:x:%d", "eventTime": "2026-03-01T10:00:00Z", "action": "ADD"}`, i))
	}
	apart := [][]string{{first}, {again, second}, {second, first}}
	for i, loads := range [][][]string{{{first, again, second, second}}, apart, apart, {{first}, append(many, again, second)}} {
		flag, store, warnings := "--store", t.TempDir(), ""
		if i >= 2 {
			flag, store = "--server", serveInBackground(t, "--store", store)
		}
		for _, events := range loads {
			_, _, stderr := pets(t, "load", flag, store, writeFile(t, "events.json", documentOf(events...)))
			warnings += stderr
		}
		links := wantOutput(t, 0, "", "triples", flag, store, "*", "trace:event", "*")
		if !strings.Contains(warnings, "a different event has this ID") || strings.Count(links, "<urn:uuid:1>") != 1 || strings.Count(links, "<urn:pets:same-id:") != 2 {
			t.Errorf("got the warnings %q and the links\n%s", warnings, links)
		}
		wantOutput(t, 0, "withdrew 1 event", "load", flag, store, writeFile(t, "wrong.json", documentOf(strings.TrimSuffix(second, "}")+declaredWrong+"}")))
		if left := wantOutput(t, 0, "/21/1> <urn:pets:trace:event> <urn:uuid:1>", "triples", flag, store); strings.Count(left, "same-id") != 1 {
			t.Errorf("after the second was withdrawn, the store has\n%s", left)
		}
	}
}
