package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// postgres is a server of its own, with a table of parts and wholes, which psql asks over a Unix socket.
type postgres struct {
	lab    *lab
	folder string
}

func postgresProgram(name string) string {
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name) // the pattern is sound
	if len(debian) > 0 {
		return debian[len(debian)-1]
	}
	return must(exec.LookPath(name))
}

func (l *lab) newPostgres(links string) *postgres {
	p := &postgres{l, must(os.MkdirTemp("", "pets-postgres-"))}
	l.cleanups = append(l.cleanups, func() { _ = os.RemoveAll(p.folder) })
	var as []string
	if os.Geteuid() == 0 { // as which it refuses to run
		as = []string{"runuser", "-u", "nobody", "--"}
		l.output("chown", "nobody", p.folder)
	}
	run := func(program string, args ...string) error {
		words := slices.Concat(as, []string{postgresProgram(program), "-D", filepath.Join(p.folder, "data")}, args)
		command := exec.Command(words[0], words[1:]...) //nolint:noctx // it must also stop the server after an interrupt
		command.Dir, command.Stderr = p.folder, os.Stderr
		return command.Run()
	}
	check(run("initdb", "--no-sync", "--locale=C", "--auth=trust", "--username=bench"))
	settings := "-c listen_addresses= -c shared_buffers=1GB -c work_mem=256MB -c random_page_cost=1.1 -c jit=off -k " + p.folder
	check(run("pg_ctl", "-l", filepath.Join(p.folder, "log"), "-o", settings, "start"))
	l.cleanups = append(l.cleanups, func() { _ = run("pg_ctl", "-m", "immediate", "stop") })
	p.psql("CREATE TABLE links (part text, whole text)", `\copy links FROM '`+links+`'`, "CREATE INDEX ON links (part) INCLUDE (whole)", "VACUUM ANALYZE")
	return p
}

func (p *postgres) psql(commands ...string) string {
	args := []string{"-XqAt", "-v", "ON_ERROR_STOP=1", "-h", p.folder, "-U", "bench", "postgres"}
	for _, command := range commands {
		args = append(args, "-c", command)
	}
	return string(p.lab.output(postgresProgram("psql"), args...))
}

func recallInSQL(lot string) string {
	return fmt.Sprintf("WITH RECURSIVE held(thing) AS (VALUES ('<%s>'::text) UNION SELECT whole FROM links JOIN held ON part = thing) SELECT thing FROM held", lot)
}

func (p *postgres) recall(lot string) []string {
	return slices.Sorted(strings.FieldsSeq(p.psql(recallInSQL(lot))))
}

var psqlTime = regexp.MustCompile(`Time: ([0-9.]+) ms`)

// timer takes the median of a burst on one connection, by psql's clock, which stops before it prints the rows.
func (p *postgres) timer(lot string) func() time.Duration {
	commands := append([]string{"PREPARE recall AS " + recallInSQL(lot), `\timing on`, `\o ` + os.DevNull}, slices.Repeat([]string{"EXECUTE recall"}, burst)...)
	return func() time.Duration {
		var times []time.Duration
		for _, found := range psqlTime.FindAllStringSubmatch(p.psql(commands...), -1) {
			times = append(times, must(time.ParseDuration(found[1]+"ms")))
		}
		if slices.Sort(times); len(times) != burst {
			check(fmt.Errorf("psql gave %d times, not %d", len(times), burst))
		}
		return times[burst/2]
	}
}
