package testenv

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// release is the commit whose servers must mix with those of today.
const release = "770cfaf"

var errNoHistory = errors.New("git cannot give the source of the release, " + release)

// Released returns the path of the released program. Without the repository's history the test always skips.
func Released(t testing.TB) string {
	t.Helper()
	program, err := BuildRelease(Root(t))
	if errors.Is(err, errNoHistory) {
		t.Skip(err)
	} else if err != nil {
		Missing(t, err.Error())
	}
	return program
}

// BuildRelease builds the released program from a repository's history into the user's cache, once.
func BuildRelease(repository string) (program string, err error) {
	cache, err := os.UserCacheDir()
	if program = filepath.Join(cache, "pets-test", "pets-"+release+".exe"); err != nil || exists(program) {
		return program, err
	}
	archive, err := exec.Command("git", "-C", repository, "archive", "--format=zip", release).Output()
	if err != nil {
		return "", fmt.Errorf("%w: %w", errNoHistory, err)
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return "", err
	}
	source, err := os.MkdirTemp("", "pets-release-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(source)
	if err := os.CopyFS(source, files); err != nil {
		return "", err
	}
	// Another process may be building it too.
	own := program + filepath.Base(source)
	build := exec.Command("go", "build", "-buildvcs=false", "-o", own, "./cmd/pets")
	build.Dir = source
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("the release cannot be built: %w: %s", err, output)
	}
	return program, os.Rename(own, program)
}
