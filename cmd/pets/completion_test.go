package main

import (
	"strings"
	"testing"
)

func TestCompletionsComeFromTheCommandsAndTheirFlags(t *testing.T) {
	const files, noFiles, folders = " :0", " :4", " :16"
	for typed, want := range map[string]string{
		"rec":                 "recall" + noFiles,
		"serve --tls-k":       "--tls-key" + noFiles,
		"serve --log-format ": "text json" + noFiles,
		"serve --log-level ":  "info warn error" + noFiles,
		"query --server ":     noFiles,
		"load --store ":       folders,
		"serve --data ":       files,
	} {
		_, offered, _ := pets(t, append([]string{"__completeNoDesc"}, strings.Split(typed, " ")...)...)
		if got := strings.Join(strings.Fields(offered), " "); got != strings.TrimSpace(want) {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}
