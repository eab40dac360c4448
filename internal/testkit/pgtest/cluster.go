// Package pgtest starts real PostgreSQL servers, for tests and benchmarks.
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// User is the superuser of every cluster.
const User = "pets"

// ErrNotInstalled means that there is no server to start.
var ErrNotInstalled = errors.New("PostgreSQL is not installed")

// Program finds one of PostgreSQL's where Debian puts it, or on PATH.
func Program(name string) (string, error) {
	if debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name); len(debian) > 0 { // the pattern is sound
		return debian[len(debian)-1], nil
	}
	path, err := exec.LookPath(name)
	if err != nil {
		return "", fmt.Errorf("%w: %w", ErrNotInstalled, err)
	}
	return path, nil
}

// Cluster is one server. Its socket asks for no password, and its port on loopback does.
type Cluster struct {
	Socket   string // the folder, which also has the log
	Port     int
	Password string

	data     string
	settings []string
	orders   io.WriteCloser
	ended    chan struct{}
}

// Start runs the cluster of a folder, which it makes if need be. With no folder, it lasts until Close. A setting is NAME=VALUE.
func Start(data string, settings ...string) (*Cluster, error) {
	c, err := prepare(data, settings)
	if err != nil {
		return nil, err
	}
	if _, missing := os.Stat(filepath.Join(c.data, "PG_VERSION")); missing != nil {
		err = c.run("initdb", "-D", c.data, "--no-sync", "--locale=C", "--encoding=UTF8", "--auth-local=trust", "--auth-host=scram-sha-256", "--username="+User)
	}
	if err == nil {
		err = c.Resume()
	}
	if err == nil {
		_, err = c.SQL(fmt.Sprintf("ALTER ROLE %s PASSWORD '%s'", User, c.Password))
	}
	return c, c.closeOn(err)
}

// StartStandby copies the cluster to one that follows it.
func (c *Cluster) StartStandby() (*Cluster, error) {
	standby, err := prepare("", c.settings)
	if err != nil {
		return nil, err
	}
	standby.Password = c.Password
	if err = standby.run("pg_basebackup", "-D", standby.data, "-d", c.URL(), "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest"); err == nil {
		err = standby.Resume()
	}
	return standby, standby.closeOn(err)
}

func (c *Cluster) closeOn(err error) error {
	if err != nil {
		c.Close()
	}
	return err
}

func prepare(data string, settings []string) (c *Cluster, err error) {
	if _, err := Program("initdb"); err != nil {
		return nil, err
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	defer free.Close()
	c = &Cluster{Port: free.Addr().(*net.TCPAddr).Port, Password: rand.Text(), data: data, settings: settings}
	if c.Socket, err = os.MkdirTemp("", "pets-postgres-"); err != nil {
		return nil, err
	} else if data == "" {
		c.data = filepath.Join(c.Socket, "data")
	}
	if err = os.MkdirAll(c.data, 0o700); err == nil && os.Geteuid() == 0 {
		err = exec.Command("chown", "nobody", c.Socket, c.data).Run()
	}
	return c, c.closeOn(err)
}

func (c *Cluster) command(words ...string) *exec.Cmd {
	if os.Geteuid() == 0 { // as which it refuses to run
		words = slices.Concat([]string{"setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups"}, words)
	}
	command := exec.Command(words[0], words[1:]...)
	command.Dir = c.Socket
	return command
}

func (c *Cluster) run(name string, args ...string) error {
	program, err := Program(name)
	if err != nil {
		return err
	}
	if output, err := c.command(append([]string{program}, args...)...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", name, err, output)
	}
	return nil
}

// Resume starts a cluster that has been stopped.
func (c *Cluster) Resume() error {
	program, err := Program("postgres")
	if err != nil {
		return err
	}
	// The shell ends the server when its input closes, even if this process crashes.
	words := []string{"sh", "-c", `"$0" "$@" >>log 2>&1 & read signal; kill -"${signal:-QUIT}" $!; wait`, program, "-D", c.data, "-k", c.Socket, "-h", "127.0.0.1", "-p", strconv.Itoa(c.Port)}
	for _, setting := range c.settings {
		words = append(words, "-c", setting)
	}
	shell, ended := c.command(words...), make(chan struct{})
	if c.orders, err = shell.StdinPipe(); err == nil {
		err = shell.Start()
	}
	if err != nil {
		return err
	}
	c.ended = ended
	go func() {
		_ = shell.Wait() // the log says more
		close(ended)
	}()
	for began := time.Now(); time.Since(began) < time.Minute; time.Sleep(20 * time.Millisecond) {
		if _, err = c.SQL("SELECT"); err == nil {
			return nil
		}
	}
	return fmt.Errorf("PostgreSQL does not start: %w\n%s", err, c.Log())
}

// Crash stops the server as a failure would, with no checkpoint and no word to a standby.
func (c *Cluster) Crash() { c.stop("QUIT") }

// Stop stops it in good order.
func (c *Cluster) Stop() { c.stop("INT") }

func (c *Cluster) stop(signal string) {
	if c.ended != nil {
		fmt.Fprintln(c.orders, signal)
		<-c.ended
		c.ended = nil
	}
}

// Close leaves only a folder that was given.
func (c *Cluster) Close() {
	c.Crash()
	_ = os.RemoveAll(c.Socket)
}

// Log returns all that the server has said.
func (c *Cluster) Log() string {
	text, _ := os.ReadFile(filepath.Join(c.Socket, "log")) // there may be none yet
	return string(text)
}

// Address is that of the port.
func (c *Cluster) Address() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(c.Port)) }

// URL leads to the socket. More options may be appended after "&".
func (c *Cluster) URL() string {
	return fmt.Sprintf("postgres:///postgres?host=%s&port=%d&user=%s", url.QueryEscape(c.Socket), c.Port, User)
}

// URLVia leads to the first of some addresses that has a primary. More options may be appended after "&".
func (c *Cluster) URLVia(addresses ...string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/postgres?sslmode=disable", User, c.Password, strings.Join(addresses, ","))
}

// SQL runs statements, and returns the first value of the last one's result, if it has any.
func (c *Cluster) SQL(statements string) (value string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	connection, err := pgconn.Connect(ctx, c.URL())
	if err != nil {
		return "", err
	}
	defer connection.Close(ctx)
	results, err := connection.Exec(ctx, statements).ReadAll()
	if last := len(results) - 1; err == nil && last >= 0 && len(results[last].Rows) > 0 && len(results[last].Rows[0]) > 0 {
		value = string(results[last].Rows[0][0])
	}
	return value, err
}
