package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestACallThatOneSystemLacksIsFound(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":  {Data: []byte("module sample\n")},
		"main.go": {Data: []byte("package main\nimport \"syscall\"\nfunc main() { syscall.Umask(0) }\n")},
	}); err != nil {
		t.Fatal(err)
	}
	if err := check(dir, ".", "darwin/arm64"); err != nil {
		t.Error(err)
	}
	if err := check(dir, ".", "windows/amd64"); err == nil || !strings.Contains(err.Error(), "undefined: syscall.Umask") {
		t.Errorf("for Windows: %v", err)
	}
}
