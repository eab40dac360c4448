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
	folder string // of the socket
}

func postgresProgram(name string) string {
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name) // the pattern is sound
	if len(debian) > 0 {
		return debian[len(debian)-1]
	}
	return must(exec.LookPath(name))
}

// openPostgres starts the cluster of a folder, which it makes and fills if need be.
func (l *lab) openPostgres(folder, links string) *postgres {
	p := &postgres{l, must(os.MkdirTemp("", "pets-postgres-"))}
	l.cleanups = append(l.cleanups, func() { _ = os.RemoveAll(p.folder) })
	filled := filepath.Join(folder, "filled")
	isNew := !exists(filled)
	if isNew {
		check(os.RemoveAll(folder))
		check(os.Mkdir(folder, 0o700))
	}
	var as []string
	if os.Geteuid() == 0 { // as which it refuses to run
		as = []string{"runuser", "-u", "nobody", "--"}
		l.output("chown", "nobody", p.folder, folder)
	}
	run := func(program string, args ...string) error {
		words := slices.Concat(as, []string{postgresProgram(program), "-D", folder}, args)
		command := exec.Command(words[0], words[1:]...) //nolint:noctx // it must also stop the server after an interrupt
		command.Dir, command.Stderr = p.folder, os.Stderr
		return command.Run()
	}
	if isNew {
		check(run("initdb", "--no-sync", "--locale=C", "--auth=trust", "--username=bench"))
	}
	settings := "-c listen_addresses= -c shared_buffers=2GB -c work_mem=256MB -c maintenance_work_mem=1GB -c random_page_cost=1.1 -c jit=off -k " + p.folder
	check(run("pg_ctl", "-l", filepath.Join(p.folder, "log"), "-o", settings, "start"))
	l.cleanups = append(l.cleanups, func() { _ = run("pg_ctl", "-m", "fast", "stop") })
	if isNew {
		p.fill(links)
		check(os.WriteFile(filled, nil, 0o644))
	}
	return p
}

// fill makes the fastest of the schemas that were tried: a step is one scan of an index by number, which has the name too.
func (p *postgres) fill(links string) {
	p.psql("CREATE TEMPORARY TABLE given (part text, whole text)", `\copy given FROM '`+links+`'`,
		"CREATE TABLE things AS SELECT row_number() OVER (ORDER BY name)::int AS id, name FROM (SELECT part FROM given UNION SELECT whole FROM given) named (name)",
		"CREATE TABLE links AS SELECT p.id AS part, w.id AS whole, w.name FROM given JOIN things p ON p.name = part JOIN things w ON w.name = whole ORDER BY 1, 2",
		"CREATE UNIQUE INDEX ON things (name) INCLUDE (id)", "CREATE INDEX ON links (part) INCLUDE (whole, name)", "VACUUM ANALYZE things, links")
}

func (p *postgres) psql(commands ...string) string {
	args := []string{"-XqAt", "-v", "ON_ERROR_STOP=1", "-h", p.folder, "-U", "bench", "postgres"}
	for _, command := range commands {
		args = append(args, "-c", command)
	}
	return string(p.lab.output(postgresProgram("psql"), args...))
}

func recallInSQL(lot string) string {
	return fmt.Sprintf("WITH RECURSIVE held AS (SELECT id, name FROM things WHERE name = '<%s>' "+
		"UNION SELECT whole, links.name FROM links JOIN held ON part = id) SELECT name FROM held", lot)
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
