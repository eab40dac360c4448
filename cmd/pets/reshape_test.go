package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pets/internal/testkit/testenv"
)

func runReshape(t *testing.T, stdin string, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = run(t.Context(), append([]string{"reshape"}, args...), strings.NewReader(stdin), &out, &errs)
	return status, out.String(), errs.String()
}

func TestReshapeExampleInTheDocs(t *testing.T) {
	t.Chdir(testenv.Root(t))
	status, stdout, stderr := runReshape(t, testenv.DocBlock(t, "reference/reshape.md", "read"), "--format", "turtle", "-")
	if status != exitComplete || stdout != testenv.DocBlock(t, "reference/reshape.md", "turtle") || stderr != "" {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}

func TestReshapeCommand(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"foo.ttl":   "<b> <p> 'x' . <a> <p> 'x', 'x' .",
		"all.read":  "READ foo",
		"wide.read": "\xFF\xFER\x00E\x00A\x00D\x00 \x00f\x00o\x00o\x00",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	const sorted = "<x:/a> <x:/p> \"x\" .\n<x:/b> <x:/p> \"x\" .\n"
	t.Chdir(filepath.Dir(dir))
	folder := filepath.Base(dir)
	for _, c := range []struct {
		args, stdin    string
		status         int
		stdout, stderr string
	}{
		{folder + "/all.read", "", exitComplete, sorted, ""},
		{folder + "/wide.read", "", exitComplete, sorted, ""},
		{"- --prefix my=x:/", `READ "` + folder + `/foo" WHERE PRED != my:q`, exitComplete, sorted, "warning: 1:"},
		{"-", "READ foo END", exitWrongCall, "", `1:10: expected a file, WHERE, AND READ or the end, found "END"`},
		{"-", "READ foo", exitFailed, "", "there is no file foo.ttl"},
		{"- --format xml", "", exitWrongCall, "", `unknown format "xml"`},
	} {
		status, stdout, stderr := runReshape(t, c.stdin, strings.Fields("--base x:/ "+c.args)...)
		if status != c.status || stdout != c.stdout || !strings.Contains(stderr, c.stderr) {
			t.Errorf("%+v: status %d\n%s%s", c, status, stdout, stderr)
		}
	}
}
