package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"pets/internal/testkit/testenv"
)

// TestThePageRunsThreeNewServers starts empty homes, and leaves all else to a browser.
func TestThePageRunsThreeNewServers(t *testing.T) {
	node := testenv.Node(t, "playwright-core", "axe-core")
	logs, _ := filepath.Abs("../../exampledata/firms")
	setting := map[string]string{"chromium": testenv.Program(t, "chromium"), "logs": logs, "screenshots": os.Getenv("PETS_SCREENSHOTS")}
	for name, flags := range map[string][]string{"nutco": {"--tls", "self"}, "harbor": {"--tls", "self"}, "bistro": {"--url", "none"}, "spare": nil} {
		setting[name] = newHome(t, name, flags...).start().does("link")
	}
	encoded, _ := json.Marshal(setting)
	command := exec.CommandContext(t.Context(), node, "--test-reporter=spec", "testdata/running.test.js")
	command.Dir, command.Env = filepath.Join(testenv.Root(t), "internal", "web", "page"), append(os.Environ(), "PETS_TEST_SETTING="+string(encoded))
	output, err := command.CombinedOutput()
	if t.Logf("%s", output); err != nil {
		t.Fatal(err)
	}
}
