package main

import (
	"bufio"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

const pickaxeTrace = "Pickaxe_Instance_Henry/{obtainedBy/hasInput}*"

// pets runs a command to its end.
func pets(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = run(t.Context(), args, strings.NewReader(""), &out, &errs)
	return status, out.String(), errs.String()
}

// background runs a command until the test ends, and returns what a pattern
// finds in the first line of its output that it fits.
func background(t *testing.T, pattern string, args ...string) []string {
	t.Helper()
	reader, writer := io.Pipe()
	ctx, stop := context.WithCancel(context.Background())
	done := make(chan int)
	go func() {
		status := run(ctx, args, nil, writer, writer)
		writer.Close()
		done <- status
	}()
	t.Cleanup(func() {
		stop()
		if status := <-done; status != exitComplete {
			t.Errorf("pets %s ended with status %d", args[0], status)
		}
	})
	for lines := bufio.NewScanner(reader); lines.Scan(); t.Log(lines.Text()) {
		if found := regexp.MustCompile(pattern).FindStringSubmatch(lines.Text()); found != nil {
			go func() { _, _ = io.Copy(io.Discard, reader) }()
			return found
		}
	}
	t.Fatalf("pets %v never printed %s", args, pattern)
	return nil
}

func serveInBackground(t *testing.T, args ...string) (url string) {
	t.Helper()
	return background(t, `url\W+(http[^"\s]+)`, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)[1]
}

func writeFile(t *testing.T, name, content string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheDemosCurlLineTracesThePickaxe(t *testing.T) {
	curl := background(t, `curl -N (\S+) -d '(.*)'`, "demo", "--listen", "127.0.0.1:0")
	response, err := http.Post(curl[1], "application/x-www-form-urlencoded", strings.NewReader(curl[2]))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	if text := string(body); !strings.HasPrefix(text, "graph TD\n") || strings.Count(text, "->|") != 13 {
		t.Errorf("want a diagram of 13 edges, got\n%s", text)
	}
}

func TestExitStatusesAndMessages(t *testing.T) {
	server := background(t, `(http://\S+)/$`, "demo", "--listen", "127.0.0.1:0")[1]
	broken := writeFile(t, "broken.ttl", "<x:a> <x:b> <x:c> .\n<x:a> <x:b> oops .\n")
	const c = "../../exampledata/minecraft/c.ttl"
	noTrailers := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "graph TD\n") }))
	defer noTrailers.Close()
	for _, call := range []struct {
		args           []string
		status         int
		stdout, stderr string
	}{
		{[]string{"query", "--server", server, "--format", "nodes", pickaxeTrace}, 0, "#Log_Instance>", ""},
		{[]string{"query", "--server", server, "--prefix", "m=http://example.org/minecraft#", "m:Log_Instance/a"}, 0, "m:Log_Instance-->", ""},
		{[]string{"query", "--server", server, "--format", "csv", "--ttl", "1", pickaxeTrace}, 3, "obtainedBy", "ttl error at minecraft:PickaxeRecipe_Instance"},
		{[]string{"query", "--server", server, "--prefix", "m=x:", "S/{p"}, 2, "", "1:5: expected \"}\", found the end\nS/{p\n    ^"},
		{[]string{"query", "--data", c, "--peers-only", "--peer", "b=" + server, "--peer", "a=" + server, pickaxeTrace}, 0, "Bamboo_Instance", ""},
		{[]string{"query", "--data", c, "--peers-only", pickaxeTrace}, 3, "Cobblestone_Bob", "denied error"},
		{[]string{"query", "--data", c, "--max-paths", "1", "MATCH ALL p = (Log_Instance)-[]->()"}, 3, "Log_Instance", "limit of 1"},
		{[]string{"query", "--server", noTrailers.URL, "S"}, 3, "graph TD", "no Pets-Complete trailer"},
		{[]string{"query", "--data", c, "--encoding", "latin-99", "S"}, 2, "", "not an encoding"},
		{[]string{"query", "--data", broken, "S"}, 1, "", "broken.ttl:2:"},
		{[]string{"query", "--data", c, "--server", server, "S"}, 2, "", "does not go with --server"},
		{[]string{"query", "--data", c, "--ttl", "x", "S"}, 2, "", "the TTL must be"},
		{[]string{"query", "S"}, 2, "", "give --server URL"},
		{[]string{"serve"}, 2, "", "there is no data"},
		{[]string{"query"}, 2, "", "give one query"},
		{[]string{"explain", "S/Pickaxe/{obtainedBy/hasInput}*"}, 0, "3 :hasInput", ""},
		{[]string{"explain", "S/{"}, 2, "", "1:4"},
		{[]string{"serve", "--data", c, "--peer", "b"}, 2, "", "NAME=URL"},
		{[]string{"serve", "--data", c, "--max-states", "0"}, 2, "", "above 0"},
		{[]string{"serve", "--data", c, "--peer-token", "b=x"}, 2, "", "no such peer"},
		{[]string{"demo", "--listen", strings.TrimPrefix(server, "http://")}, 1, "", "another address with --listen"},
		{[]string{"demo", "tetris"}, 2, "", "the examples are minecraft, pharma and food"},
		{[]string{"serve", c}, 2, "", "such as --data"},
		{[]string{"serve", "--data", c, "--listen", "8080"}, 2, "", "--listen is HOST:PORT"},
		{[]string{"serve", "--data", c, "--max-rate", "%"}, 2, "", `--max-rate: "%" is not a whole number`},
		{[]string{"serve", "--data", c, "--log-level", "loud"}, 2, "", "info, warn or error"},
		{[]string{"check"}, 2, "", "give --server URL"},
		{[]string{"explain", "match ALL p = ()-[]->()"}, 2, "", `expected MATCH, found "match"`},
		{[]string{"explain", "MATCH ANY 2 p = ()-[]->()"}, 2, "", "takes no count; SHORTEST 2"},
		{[]string{"explain", "match[p]"}, 0, "0 :match", ""},
		{[]string{"token", "--rights", "root"}, 2, "", "the rights are"},
		{[]string{"quary"}, 2, "", "query"},
		{[]string{"version"}, 0, "wire types 1 and 2", ""},
	} {
		status, stdout, stderr := pets(t, call.args...)
		if status != call.status || !strings.Contains(stdout, call.stdout) || !strings.Contains(stderr, call.stderr) || call.stdout == "" && stdout != "" {
			t.Errorf("pets %q: status %d, want %d\n%s%s", call.args, status, call.status, stdout, stderr)
		}
	}
}

func TestAQueryOnStandardInputMayHaveAByteOrderMark(t *testing.T) {
	_, want, _ := pets(t, "explain", "S/p")
	for _, input := range []string{"S/p\n", "\xef\xbb\xbfS/p", "\xff\xfeS\x00/\x00p\x00", "\xfe\xff\x00S\x00/\x00p"} {
		var out strings.Builder
		if status := run(t.Context(), []string{"explain", "-"}, strings.NewReader(input), &out, &out); status != exitComplete || out.String() != want {
			t.Errorf("%q: status %d\n%s", input, status, &out)
		}
	}
}

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	for _, command := range rootCommand().Commands() {
		if _, help, _ := pets(t, command.Name(), "--help"); !strings.Contains(help, "Examples:") || !strings.Contains(help, "pets "+command.Name()) {
			t.Errorf("%s:\n%s", command.Name(), help)
		}
	}
}

func TestServeReadsVariables(t *testing.T) {
	t.Setenv("PETS_DATA", writeFile(t, "one.nt", "<x:a> <x:p> <x:b> .")+","+writeFile(t, "two.nt", "<x:b> <x:p> <x:c> ."))
	t.Setenv("PETS_PREFIX", "x=x: y=y:")
	t.Setenv("PETS_NAME", "overruled")
	_, stdout, stderr := pets(t, "query", "--server", serveInBackground(t, "--name", "flagged"), "--format", "csv", "x:a/x:p+")
	if !strings.Contains(stdout, "x:b,x:p,x:c,flagged") {
		t.Error(stdout, stderr)
	}
}

func TestServeLogsTheWarningsOfItsFiles(t *testing.T) {
	background(t, `^\{.*"level":"WARN","msg":".*empty.nt: it holds no triples"`,
		"serve", "--listen", "127.0.0.1:0", "--log-format", "json", "--data", writeFile(t, "empty.nt", ""))
}

// privateCA returns the files of the certificate that httptest's servers use.
func privateCA(t *testing.T) (certificate, key string) {
	borrowed := httptest.NewTLSServer(nil)
	borrowed.Close()
	pair := borrowed.TLS.Certificates[0]
	return pemFiles(t, pair.Certificate[0], pair.PrivateKey)
}

// freshCA returns the files of a new certificate for 127.0.0.1 that signs itself.
func freshCA(t *testing.T, alsoFor ...net.IP) (certificate, key string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: append(alsoFor, net.IPv4(127, 0, 0, 1)), IsCA: true, BasicConstraintsValid: true,
		Subject: pkix.Name{CommonName: "a private CA"},
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	return pemFiles(t, signed, private)
}

func pemFiles(t *testing.T, signed []byte, private any) (certificate, key string) {
	keyBytes, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		t.Fatal(err)
	}
	return writeFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed}))),
		writeFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes})))
}

// builtProgram returns the path of pets, in a folder of its own.
func builtProgram(t *testing.T) string {
	dir := t.TempDir()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", dir, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(dir, "pets")
}

func TestTLSAndTokensBetweenServers(t *testing.T) {
	certificate, key := privateCA(t)
	_, token, advice := pets(t, "token", "customer")
	accessFile := writeFile(t, "access.yaml", advice)
	tokenFile := "@" + writeFile(t, "token", token)
	supplier := serveInBackground(t, "--data", writeFile(t, "b.nt", "<x:part> <x:from> <x:ore> ."),
		"--tls-cert", certificate, "--tls-key", key, "--access", accessFile, "--log-format", "json")
	customer := writeFile(t, "a.ttl", `@prefix n: <http://example.org/NodeOntology#> . <x:part> n:pointsToServer [ n:hasIP "b" ] .`)

	for want, flags := range map[string][]string{
		"x:ore":         {"--tls-ca", certificate, "--peer-token", "b=" + tokenFile},
		"needs a token": {"--tls-ca", certificate},
		"certificate":   {"--peer-token", "b=" + tokenFile},
	} {
		entry := serveInBackground(t, append(flags, "--data", customer, "--peer", "b="+supplier)...)
		status, stdout, _ := pets(t, "query", "--server", entry, "--format", "json", "<x:part>/<x:from>")
		if !strings.Contains(stdout, want) || (status == exitComplete) != (want == "x:ore") {
			t.Errorf("%q: status %d, want %q in\n%s", flags, status, want, stdout)
		}
	}
	t.Setenv("PETS_TOKEN", tokenFile)
	for _, call := range []struct {
		args      []string
		complaint string
	}{
		{[]string{"query", "--server", supplier, "--tls-ca", certificate, "<x:part>"}, ""},
		{[]string{"health", "--tls-ca", certificate, supplier}, ""},
		{[]string{"health", supplier}, "unknown authority"},
		{[]string{"query", "--server", supplier, "<x:part>"}, "--tls-ca names a private CA"},
		{[]string{"query", "--server", supplier, "--tls-ca", certificate, "--token", tokenFile[1:], "<x:part>"}, "--token @FILE"},
		{[]string{"query", "--server", strings.Replace(supplier, "https", "http", 1), "<x:part>"}, "starts with https"},
		{[]string{"check", "--data", customer, "--peer", "b=" + strings.TrimPrefix(supplier, "https://")}, "starts with https"},
	} {
		status, stdout, stderr := pets(t, call.args...)
		if (status == exitComplete) != (call.complaint == "") || !strings.Contains(stdout+stderr, call.complaint) {
			t.Errorf("pets %q: status %d\n%s%s", call.args, status, stdout, stderr)
		}
	}
}
