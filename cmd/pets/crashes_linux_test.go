package main

import (
	"bufio"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestTheProgramEndsAbruptly(t *testing.T) {
	program := builtProgram(t)

	t.Run("a crash is not taken for a wrong setting", func(t *testing.T) {
		server := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -c 0; exec "$0" serve --listen 127.0.0.1:0 --data testdata/sboms/jar`, program)
		log, err := server.StderrPipe()
		if err != nil || server.Start() != nil {
			t.Fatal("it did not start", err)
		}
		for lines := bufio.NewScanner(log); lines.Scan() && !strings.Contains(lines.Text(), "http://"); {
			t.Log(lines.Text())
		}
		if err := server.Process.Signal(syscall.SIGSEGV); err != nil { // the runtime ends as it does for a panic
			t.Fatal(err)
		}
		_, _ = io.Copy(io.Discard, log)
		err = server.Wait()
		if status, _ := server.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGABRT {
			t.Errorf("it ended with %v", err)
		}
	})

	t.Run("a killed backup leaves no file", func(t *testing.T) {
		folder, written := t.TempDir(), make(chan struct{})
		stale, other := filepath.Join(folder, ".copy.gz-123"), filepath.Join(folder, ".copy.gz-notes")
		for _, path := range []string{stale, other} {
			if os.WriteFile(path, nil, 0o600) != nil || os.Chtimes(path, time.Time{}, time.Now().Add(-2*time.Hour)) != nil {
				t.Fatal("cannot write", path)
			}
		}
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// Gzip's header, and then more stored blocks than the sockets hold, so the command has begun to write.
			_, _ = io.WriteString(w, "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff"+strings.Repeat("\x00\xff\xff\x00\x00"+strings.Repeat("#", 0xffff), 400))
			close(written)
			<-r.Context().Done()
		}))
		defer server.Close()
		backup := exec.CommandContext(t.Context(), program, "backup", "--server", server.URL, filepath.Join(folder, "copy.gz"))
		if err := backup.Start(); err != nil {
			t.Fatal(err)
		}
		<-written
		_, _ = backup.Process.Kill(), backup.Wait()
		if left, _ := filepath.Glob(filepath.Join(folder, "*")); len(left) != 1 || left[0] != other || backup.ProcessState.Exited() {
			t.Errorf("it ended with %v, and left %v", backup.ProcessState, left)
		}
	})
}
