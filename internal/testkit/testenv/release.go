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

// The commits whose servers must mix with those of today, and whose stores must open.
const (
	FirstRelease  = "770cfaf"
	SecondRelease = "02cb28e"
)

var errNoHistory = errors.New("git cannot give the source of the release")

// Released returns the path of a released program. Without the repository's history the test always skips.
func Released(t testing.TB, commit string) string {
	t.Helper()
	program, err := BuildRelease(Root(t), commit)
	if errors.Is(err, errNoHistory) {
		t.Skip(err)
	} else if err != nil {
		Missing(t, err.Error())
	}
	return program
}

// BuildRelease builds a released program from a repository's history into the user's cache, once.
func BuildRelease(repository, commit string) (program string, err error) {
	cache, err := os.UserCacheDir()
	if program = filepath.Join(cache, "pets-test", "pets-"+commit+".exe"); err != nil || exists(program) {
		return program, err
	}
	archive, err := exec.Command("git", "-C", repository, "archive", "--format=zip", commit).Output()
	if err != nil {
		return "", fmt.Errorf("%w %s: %w", errNoHistory, commit, err)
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
