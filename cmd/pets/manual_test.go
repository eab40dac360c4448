//go:build unix

package main

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"pets/internal/testkit/testenv"
)

var (
	// A page's block is a file, which the text before it names, or a shell session.
	pageBlock   = regexp.MustCompile("(?s)(?:`([\\w.]+)`:\n\n```csv|```console)\n(.*?)```")
	pageAddress = regexp.MustCompile(`127\.0\.0\.1:\d+`)
	nextPage    = regexp.MustCompile(`\nNext: \[.*\]\((.*)\)\.\n$`)
)

func TestTheManualsCommandsPrintWhatItShows(t *testing.T) {
	testenv.Program(t, "sh")
	testenv.Program(t, "cut")
	manual := onFreePorts(t, readManual(t, "first-recall.md"))
	reader := pageReader{t: t, dir: filepath.Dir(builtProgram(t)), variables: startExample(t, "food")}
	if err := os.Symlink(filepath.Join(testenv.Root(t), "exampledata"), filepath.Join(reader.dir, "exampledata")); err != nil {
		t.Fatal(err)
	}
	typed := 0
	for _, block := range pageBlock.FindAllStringSubmatch(manual, -1) {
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
	if shown := strings.Count(manual, "\n$ "); typed == 0 || typed != shown {
		t.Errorf("ran %d of the manual's %d commands", typed, shown)
	}
}

// readManual joins the pages in the order in which each leads to the next.
func readManual(t *testing.T, page string) (manual string) {
	folder := filepath.Join(testenv.Root(t), "docs", "manual")
	pages, _ := filepath.Glob(filepath.Join(folder, "*.md"))
	for left := len(pages) - 1; left >= 0; left-- {
		text, err := os.ReadFile(filepath.Join(folder, page))
		if err != nil {
			t.Fatal(err)
		} else if !strings.Contains(string(text), "```console") {
			t.Errorf("%s has no command", page)
		}
		manual += string(text)
		if next := nextPage.FindSubmatch(text); (next != nil) != (left > 0) {
			t.Fatalf("%s leads to %q, and %d pages are left", page, next, left)
		} else if next != nil {
			page = string(next[1])
		}
	}
	return manual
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

// pageReader follows the manual in a folder that holds the binary.
type pageReader struct {
	t         *testing.T
	dir       string
	variables *strings.Replacer
	jobs      []func() // each stops a server, in the order of the shell's %1, %2
}

func (r *pageReader) shell(line string) *exec.Cmd {
	cmd := exec.Command("sh", "-c", r.variables.Replace(line))
	cmd.Dir, cmd.Env = r.dir, []string{"PATH=" + r.dir + ":" + os.Getenv("PATH")}
	return cmd
}

func (r *pageReader) enter(line, want string) {
	if server, inBackground := strings.CutSuffix(line, " &"); inBackground {
		r.start(server)
		return
	}
	if job, err := strconv.Atoi(strings.TrimPrefix(line, "kill %")); err == nil {
		r.jobs[job-1]()
		return
	}
	got, err := r.shell(line).CombinedOutput()
	if fails := strings.Contains("\n"+want, "\npets: "); fails != (err != nil) || !isShownAs(strings.TrimSpace(string(got)), want) {
		r.t.Fatalf("$ %s\n%s%v\nthe page says:\n%s", line, got, err, want)
	}
}

// isShownAs takes "…" for any text that a page leaves out.
func isShownAs(printed, shown string) bool {
	return regexp.MustCompile("(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(shown), "…", ".*") + "$").MatchString(printed)
}

func (r *pageReader) start(line string) {
	server := r.shell("exec " + line)
	server.Stderr = r.t.Output()
	if err := server.Start(); err != nil {
		r.t.Fatal(err)
	}
	stop := sync.OnceFunc(func() {
		_ = server.Process.Signal(syscall.SIGTERM)
		if err := server.Wait(); err != nil {
			r.t.Errorf("$ %s: %v", line, err)
		}
	})
	r.jobs = append(r.jobs, stop)
	r.t.Cleanup(stop)
	isReady := strings.Replace(line, "serve", "health --ready", 1)
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if r.shell(isReady).Run() == nil {
			return
		}
	}
	r.t.Fatalf("$ %s was never ready", line)
}
