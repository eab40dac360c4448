//go:build unix

package main

import (
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"pets/internal/testkit/testenv"
)

var (
	// A page's block is a file, which the text before it names, or a shell session.
	pageBlock   = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n\n```csv|```console)\n(.*?)```")
	pageAddress = regexp.MustCompile(`127\.0\.0\.1:\d+`)
)

func TestJoinANetworkPage(t *testing.T) {
	testenv.Program(t, "sh")
	testenv.Program(t, "sort")
	page, err := os.ReadFile("../../docs/manual/join-a-network.md")
	if err != nil {
		t.Fatal(err)
	}
	reader := pageReader{t: t, dir: filepath.Dir(builtProgram(t))}
	typed := 0
	for _, block := range pageBlock.FindAllStringSubmatch(onFreePorts(t, string(page)), -1) {
		if file := block[1]; file != "" {
			if err := os.WriteFile(filepath.Join(reader.dir, file), []byte(block[2]), 0o600); err != nil {
				t.Fatal(err)
			}
			continue
		}
		for _, exchange := range strings.Split("\n"+strings.TrimSpace(block[2]), "\n$ ")[1:] {
			line, want, _ := strings.Cut(exchange, "\n")
			reader.enter(line, want)
			typed++
		}
	}
	if shown := strings.Count(string(page), "\n$ "); typed == 0 || typed != shown {
		t.Errorf("ran %d of the page's %d commands", typed, shown)
	}
}

func onFreePorts(t *testing.T, page string) string {
	free := map[string]string{}
	for _, address := range pageAddress.FindAllString(page, -1) {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		free[address] = listener.Addr().String()
	}
	return pageAddress.ReplaceAllStringFunc(page, func(address string) string { return free[address] })
}

// pageReader follows a page in a folder that holds the binary.
type pageReader struct {
	t   *testing.T
	dir string
}

func (r pageReader) shell(line string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = r.dir, []string{"PATH=" + r.dir + ":" + os.Getenv("PATH")}
	return cmd
}

func (r pageReader) enter(line, want string) {
	if server, inBackground := strings.CutSuffix(line, " &"); inBackground {
		r.start(server)
	} else if got, err := r.shell(line).CombinedOutput(); err != nil || strings.TrimSpace(string(got)) != want {
		r.t.Fatalf("$ %s\n%s%v\nthe page says:\n%s", line, got, err, want)
	}
}

func (r pageReader) start(line string) {
	server := r.shell("exec " + line)
	server.Stderr = r.t.Output()
	if err := server.Start(); err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		if err := server.Wait(); err != nil {
			r.t.Errorf("$ %s: %v", line, err)
		}
	})
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if response, err := client.Get("http://" + pageAddress.FindString(line) + "/readyz"); err == nil {
			response.Body.Close()
			return
		}
	}
	r.t.Fatalf("$ %s never answered", line)
}
