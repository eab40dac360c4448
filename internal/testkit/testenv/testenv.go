// Package testenv finds what some tests need besides Go. Where a thing is
// absent the test skips, or fails if PETS_REQUIRE_TOOLS is set.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing ends a test that lacks something.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("PETS_REQUIRE_TOOLS") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(dir, "go.mod")) {
		if dir == filepath.Dir(dir) {
			t.Fatal("no go.mod above the test's folder")
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// Seeds returns how many of a property's n seeds to run. With -short it is a
// quarter, but at least the five that give networks of every size.
func Seeds(n int) int {
	if testing.Short() {
		return max(n/4, min(n, 5))
	}
	return n
}

// Program returns the path of a program on PATH. With -short the test skips:
// that is the race detector's run, which sees nothing of another process.
func Program(t testing.TB, name string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests that drive " + name)
	}
	return onPath(t, name)
}

func onPath(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Node returns the path of Node.js, once the named npm packages are in place.
// It does so with -short too, so that the SPARQL client races against one real engine.
func Node(t testing.TB, packages ...string) string {
	t.Helper()
	for _, name := range packages {
		if !exists(filepath.Join(Root(t), "node_modules", name)) {
			Missing(t, "the npm package "+name+" is not installed: run npm ci")
		}
	}
	return onPath(t, "node")
}

// W3C returns the folder of one suite of W3C's tests. Without PETS_W3C_DIR the
// test always skips, since the suites cannot be installed from a registry.
func W3C(t testing.TB, suite string) string {
	t.Helper()
	return outside(t, "PETS_W3C_DIR", "W3C's tests", suite)
}

// Samples returns a file or folder of the public supply-chain samples. Without
// PETS_SAMPLES_DIR the test always skips.
func Samples(t testing.TB, path string) string {
	t.Helper()
	return outside(t, "PETS_SAMPLES_DIR", "public sample files", path)
}

func outside(t testing.TB, variable, holds, path string) string {
	t.Helper()
	root := os.Getenv(variable)
	if root == "" {
		t.Skip(variable + " does not name a folder of " + holds)
	}
	dir := filepath.Join(root, path)
	if !exists(dir) {
		Missing(t, dir+" does not exist")
	}
	return dir
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
