package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
)

// host is a network namespace that lasts as long as a test.
type host struct {
	t    *testing.T
	name string
}

func newHost(t *testing.T, role string) host {
	h := host{t, fmt.Sprintf("pets-%d-%s", os.Getpid(), role)}
	if output, err := exec.Command(testenv.Program(t, "ip"), "netns", "add", h.name).CombinedOutput(); err != nil {
		testenv.Missing(t, "no network namespace can be made: "+string(output))
	}
	t.Cleanup(func() { _ = exec.Command("ip", "netns", "delete", h.name).Run() })
	h.do("ip link set lo up")
	return h
}

func (h host) command(args ...string) *exec.Cmd {
	return exec.Command("ip", append([]string{"netns", "exec", h.name}, args...)...)
}

func (h host) do(line string) {
	h.t.Helper()
	if output, err := h.command(strings.Fields(line)...).CombinedOutput(); err != nil {
		h.t.Fatalf("%s: %v: %s", line, err, output)
	}
}

func (h host) start(args ...string) (stop func()) {
	process := h.command(args...)
	process.Stderr = h.t.Output()
	if err := process.Start(); err != nil {
		h.t.Fatal(err)
	}
	stop = func() {
		_ = process.Process.Signal(syscall.SIGTERM)
		_ = process.Wait()
	}
	h.t.Cleanup(stop)
	return stop
}

// nginxConfig is the manual's, on the test's own files.
func nginxConfig(t *testing.T, certificate, key string) string {
	site := strings.NewReplacer("/etc/ssl/pets.pem", certificate, "/etc/ssl/pets.key", key).Replace(testenv.DocBlock(t, "reference/partners.md", "nginx"))
	folders := ""
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		folders += fmt.Sprintf("%s_temp_path %s;\n", kind, t.TempDir())
	}
	return writeFile(t, "nginx.conf", fmt.Sprintf("daemon off; master_process off; pid %s; error_log stderr; events {}\nhttp { access_log off;\n%s%s}",
		filepath.Join(t.TempDir(), "pid"), folders, site))
}

func TestASupplierBehindAFirewallLinksThroughNginxWithTLS(t *testing.T) {
	nginx, program := testenv.Program(t, "nginx"), builtProgram(t)
	customer, supplier := newHost(t, "customer"), newHost(t, "supplier")
	customer.do("ip link add wan type veth peer name wan netns " + supplier.name)
	for address, h := range map[string]host{"192.0.2.1/24": customer, "192.0.2.2/24": supplier} {
		h.do("ip address add " + address + " dev wan")
		h.do("ip link set wan up")
	}
	certificate, key := freshCA(t, net.IPv4(192, 0, 2, 1))
	proxy := []string{nginx, "-e", "stderr", "-c", nginxConfig(t, certificate, key)}
	stopProxy := customer.start(proxy...)
	// Both listen on their own loopback, so only nginx takes a connection from outside.
	serve := []string{program, "serve", "--peer-timeout=2s", "--log-level=warn", "--peer-token"}
	customer.start(append(serve, "bolts=secret", "--partner=bolts", "--data", writeFile(t, "a.nt", "<x:bike> <x:from> <x:bolt> ."))...)
	supplier.start(append(serve, "bikes=secret", "--partner=bikes=https://192.0.2.1", "--tls-ca", certificate, "--data", writeFile(t, "b.nt", "<x:bolt> <x:from> <x:wire> ."))...)

	finds := func(h host, query string) (whole bool) {
		output, err := h.command(program, "query", "--server=http://127.0.0.1:8080", "--format=nodes", query).Output()
		if matches := strings.Fields(string(output)); err == nil && (len(matches) != 2 || !slices.Contains(matches, "<x:bolt>")) {
			t.Fatalf("%s looks whole with %v", query, matches)
		}
		return err == nil
	}
	awaitBoth := func(when string) {
		nettest.Eventually(t, "the trace and the recall are whole "+when, func() bool {
			return finds(customer, "<x:bike>/<x:from>+") && finds(supplier, "<x:wire>/^<x:from>+")
		})
	}
	awaitBoth("at first")
	if customer.command(program, "health", "http://192.0.2.2:8080").Run() == nil {
		t.Fatal("the supplier takes a connection")
	}

	stopProxy()
	nettest.Eventually(t, "the cut shows", func() bool { return !finds(customer, "<x:bike>/<x:from>+") })
	customer.start(proxy...)
	awaitBoth("after a restart of the proxy")

	customer.do("ip route add blackhole 192.0.2.2/32")
	if finds(supplier, "<x:wire>/^<x:from>+") {
		t.Fatal("a recall passed a route that drops all")
	}
	nettest.Eventually(t, "the silent link has ended", func() bool {
		table, _ := customer.command(program, "partners", "--server=http://127.0.0.1:8080").Output()
		return strings.Contains(string(table), "down") && !strings.Contains(string(table), "silent")
	})
	customer.do("ip route delete blackhole 192.0.2.2/32")
	awaitBoth("after a silent drop")
}
