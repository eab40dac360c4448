package testenv

import (
	"archive/zip"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// release is the commit whose servers must mix with those of today.
const release = "770cfaf"

// Released returns the path of the released program, which it builds from the
// repository's history, once. Without that history the test always skips.
func Released(t testing.TB) string {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = t.TempDir()
	}
	program := filepath.Join(cache, "pets-test", "pets-"+release+".exe")
	if exists(program) {
		return program
	}
	archive, err := exec.Command("git", "-C", Root(t), "archive", "--format=zip", release).Output()
	if err != nil {
		t.Skipf("git cannot give the source of the release, %s: %v", release, err)
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	source := t.TempDir()
	if err := os.CopyFS(source, files); err != nil {
		t.Fatal(err)
	}
	// Another package's tests may be building it too.
	own := program + filepath.Base(filepath.Dir(source))
	build := exec.Command("go", "build", "-buildvcs=false", "-o", own, "./cmd/pets")
	build.Dir = source
	if output, err := build.CombinedOutput(); err != nil {
		Missing(t, "the release cannot be built: "+string(output))
	}
	if err := os.Rename(own, program); err != nil {
		t.Fatal(err)
	}
	return program
}
