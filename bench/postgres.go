package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"pets/internal/testkit/pgtest"
)

// postgres is a server of its own, with a table of parts and wholes, which psql asks over a Unix socket.
type postgres struct {
	*pgtest.Cluster
	lab *lab
}

// openPostgres starts the cluster of a folder, which it makes and fills if need be.
func (l *lab) openPostgres(folder, links string) *postgres {
	filled := filepath.Join(folder, "filled-by-"+pgtest.User)
	isNew := !exists(filled)
	if isNew {
		check(os.RemoveAll(folder))
	}
	p := &postgres{must(pgtest.Start(folder, "shared_buffers=2GB", "work_mem=256MB", "maintenance_work_mem=1GB", "max_wal_size=8GB", "random_page_cost=1.1", "jit=off")), l}
	l.cleanups = append(l.cleanups, func() {
		p.Stop()
		p.Close()
	})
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
	args := []string{"-XqAt", "-v", "ON_ERROR_STOP=1", p.URL()}
	for _, command := range commands {
		args = append(args, "-c", command)
	}
	return string(p.lab.output(must(pgtest.Program("psql")), args...))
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
