package main

import (
	"bufio"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The file lists what a program could rely on in the release. The same calls
// that recorded it are made again here, and may only add to it.
const releaseFile = "testdata/release-770cfaf.txt"

var released = flag.String("record-release", "", "the released `PROGRAM`, from which to write "+releaseFile)

func TestTheReleasesCommandsRoutesAndFieldsAreKept(t *testing.T) {
	s := &surface{t: t, facts: map[string]bool{}}
	s.commands()
	s.results()
	s.routes()
	if *released != "" {
		if err := os.WriteFile(releaseFile, []byte(strings.Join(slices.Sorted(maps.Keys(s.facts)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	recorded, err := os.ReadFile(releaseFile)
	if err != nil || len(recorded) == 0 {
		t.Fatal("nothing is recorded:", err)
	}
	for fact := range strings.Lines(string(recorded)) {
		if fact = strings.TrimSpace(fact); !s.facts[fact] {
			t.Error("lost:", fact)
		}
	}
}

// surface gathers one line for each thing that a program shows its callers.
type surface struct {
	t     *testing.T
	facts map[string]bool
}

func (s *surface) note(of, format string, args ...any) {
	s.facts[strings.TrimSpace(of+": "+fmt.Sprintf(format, args...))] = true
}

func (s *surface) run(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	if *released == "" {
		return run(ctx, args, strings.NewReader(""), stdout, stderr)
	}
	command := exec.CommandContext(ctx, *released, args...)
	command.Stdout, command.Stderr = stdout, stderr
	_ = command.Run()
	return command.ProcessState.ExitCode()
}

func (s *surface) output(args ...string) (status int, stdout string) {
	var out strings.Builder
	return s.run(s.t.Context(), args, &out, io.Discard), out.String()
}

func (s *surface) serve(args ...string) (url string) {
	reader, writer := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer writer.Close()
		s.run(s.t.Context(), append(args, "--listen", "127.0.0.1:0"), writer, writer)
	}()
	s.t.Cleanup(func() { <-done })
	for lines := bufio.NewScanner(reader); url == "" && lines.Scan(); {
		url = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(lines.Text())
	}
	go func() { _, _ = io.Copy(io.Discard, reader) }()
	if url == "" {
		s.t.Fatalf("pets %v did not start", args)
	}
	return url
}

func (s *surface) commands() {
	command := regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	option := regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S+)?  .*?( \(repeatable\))?(?: \(default ("[^"]*"|[\d\[][^)]*)\))?$`)
	_, overview := s.output("--help")
	for _, found := range append(command.FindAllStringSubmatch(overview, -1), []string{"", ""}) {
		name := strings.TrimSpace("pets " + found[1])
		status, help := s.output(append(strings.Fields(found[1]), "--help")...)
		s.note(name, "is a command, whose help ends with %d", status)
		for _, o := range option.FindAllStringSubmatch(help, -1) {
			form := strings.TrimSpace(o[1] + " " + o[2])
			if o[3] != "" {
				form += " VALUE"
			}
			s.note(name, "%s%s %s", form, o[4], o[5])
		}
	}
}

// releaseQueries have, between them, every field of a result.
var releaseQueries = map[string]string{
	"path":    pickaxeTrace,
	"unknown": "Pickaxe_Instance_Henri/obtainedBy",
	"match":   "MATCH ANY SHORTEST p = (Pickaxe_Instance_Henry)-[(obtainedBy/hasInput)+]->(?x)",
	"select":  "SELECT triple WHERE { PickaxeRecipe_Instance hasInput }",
	"mistake": "S/{p",
}

func (s *surface) results() {
	demo := s.serve("demo")
	for name, query := range releaseQueries {
		for _, format := range strings.Fields("mermaid ndjson json nodes csv dot turtle") {
			for _, ttl := range []string{"100", "3"} {
				if ttl == "3" && name != "path" {
					continue
				}
				of := fmt.Sprintf("%s as %s, TTL %s", name, format, ttl)
				s.request("POST /api/query, "+of, demo, "POST /api/query?prune=false&format="+format+"&ttl="+ttl, query)
				status, out := s.output("query", "--server", demo, "--format", format, "--ttl", ttl, query)
				if s.note("pets query, "+of, "ends with %d", status); strings.HasSuffix(format, "json") && name == "path" {
					s.documents("pets query, "+of, out)
				}
			}
		}
	}
	_, trace := s.output("query", "--server", demo, "--format", "ndjson", pickaxeTrace)
	s.request("POST /api/convert", demo, "POST /api/convert?format=csv", trace)
	for _, call := range [][2]string{
		{"GET /"}, {"GET /page/icon.svg"}, {"GET /healthz"}, {"HEAD /healthz"}, {"GET /readyz"}, {"GET /nothing"}, {"GET /api/submit"},
		{"GET /api/query?q=Log_Instance&format=json&prune"}, {"GET /api/overview"}, {"GET /api/prefixes"}, {"GET /api/check"},
		{"GET /api/names?q=pick"}, {"GET /api/names?q=has&predicates=true"}, {"GET /api/triples?s=Log_Instance&p=X&o=X&wild=X"},
		{"POST /api/triples", "<x:a> <x:b> <x:c> ."}, {"POST /api/submit", `{"data": "Log_Instance/a#5"}`}, {"POST /api/submit?empty", "{}"},
		{"POST /api/pets", "PETS\x00\x01\x00\x09sixteen bytes idLog_Instance/a"}, {"POST /api/pets?malformed", "PETS"},
	} {
		s.request(call[0], demo, call[0], call[1])
	}
	metrics := s.request("GET /metrics", demo, "GET /metrics", "")
	for _, found := range regexp.MustCompile(`(?m)^# TYPE (pets_.*)$`).FindAllStringSubmatch(metrics, -1) {
		s.note("GET /metrics", "%s", found[1])
	}
}

func (s *surface) routes() {
	store := s.serve("serve", "--store", s.t.TempDir())
	for _, call := range [][2]string{
		{"POST /api/triples?base=urn:a:", `@prefix : <urn:a:> . :a :p :b, :c . :b <http://example.org/NodeOntology#pointsToServer> :NoAddress .`},
		{"POST /api/triples?base=urn:b:", `@prefix : <urn:b:> . :a :p :b .`},
		{"POST /api/triples?base=urn:c:", `<urn:a> oops`},
		{"GET /api/check"}, {"GET /api/triples?x=1"}, {"DELETE /api/triples?s=a&p=p&o=b"}, {"DELETE /api/triples"}, {"DELETE /api/triples?all=true"},
	} {
		s.request(call[0]+", on a store", store, call[0], call[1])
	}
	var api struct{ Paths map[string]map[string]any }
	if err := json.Unmarshal([]byte(s.request("", store, "GET /openapi.json", "")), &api); err != nil {
		s.t.Fatal(err)
	}
	for route, methods := range api.Paths {
		for method := range methods {
			s.note("GET /openapi.json", "describes %s %s", method, route)
		}
	}
}

// request notes the form of a response, unless it is of nothing.
func (s *surface) request(of, server, call, body string) string {
	method, target, _ := strings.Cut(call, " ")
	request, _ := http.NewRequestWithContext(s.t.Context(), method, server+target, strings.NewReader(body))
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body)
	if of == "" {
		return string(content)
	}
	kind, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	s.note(of, "answers %d %s", response.StatusCode, kind)
	if response.Header.Get("Pets-Query") != "" {
		s.note(of, "has Pets-Query, Pets-Complete %q and Pets-Note %v", response.Trailer.Get("Pets-Complete"), response.Trailer.Get("Pets-Note") != "")
	}
	if strings.HasSuffix(kind, "json") {
		s.documents(of, string(content))
	} else if header, _, _ := strings.Cut(string(content), "\n"); kind == "text/csv" {
		s.note(of, "has the columns %s", header)
	}
	return string(content)
}

// documents notes the fields of one JSON value, or of lines that each name their type.
func (s *surface) documents(of, text string) {
	for values := json.NewDecoder(strings.NewReader(text)); values.More(); {
		var value any
		if err := values.Decode(&value); err != nil {
			s.t.Fatalf("%s: %v", of, err)
		}
		object, _ := value.(map[string]any)
		kind, _ := object["type"].(string)
		s.fields(of, kind, value)
	}
}

func (s *surface) fields(of, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			s.fields(of, path+"."+name, field)
		}
	case []any:
		s.note(of, "%s is a list", path)
		for _, item := range value {
			s.fields(of, path+"[]", item)
		}
	default:
		s.note(of, "%s is %T", path, value)
	}
}
