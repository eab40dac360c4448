package main

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// yearPart measures some rows of the year's tables.
type yearPart struct {
	name    string
	measure func(*yearRun)
}

var yearParts = []yearPart{
	{"load", (*yearRun).measureLoad},
	{"walks", (*yearRun).measureWalks},
	{"partners", (*yearRun).measurePartners},
	{"writes", (*yearRun).measureWrites},
	{"races", (*yearRun).measureRaces},
	{"capture", (*yearRun).measureCapture},
	{"backup", (*yearRun).measureBackup},
	{"postgres", (*yearRun).measureInPostgres},
}

// yearOptions are the flags of the section.
type yearOptions struct {
	events []int
	parts  []string
	runs   int
	roles  bool
}

func yearFlags() *yearOptions {
	o := &yearOptions{events: []int{100_000, 1_000_000}}
	for _, part := range yearParts {
		o.parts = append(o.parts, part.name)
	}
	known := o.parts
	flag.IntVar(&o.runs, "runs", 1, "how many `times` the year is measured")
	flag.BoolVar(&o.roles, "roles", false, "give the year's partners roles in place of grants")
	flag.Func("events", "the `counts` of events in the years, each 10000 or more (default 100000,1000000)", func(list string) error {
		o.events = nil
		for text := range strings.SplitSeq(list, ",") {
			count, err := strconv.Atoi(text)
			if o.events = append(o.events, count); err != nil || count < 10_000 {
				return fmt.Errorf("%q is no count of 10000 or more", text)
			}
		}
		return nil
	})
	flag.Func("rows", "the `parts` of the year to measure (default "+strings.Join(known, ",")+")", func(list string) error {
		o.parts = strings.Split(list, ",")
		if at := slices.IndexFunc(o.parts, func(name string) bool { return !slices.Contains(known, name) }); at >= 0 {
			return fmt.Errorf("the year has no part %q", o.parts[at])
		}
		return nil
	})
	return o
}

// yearRun is one run over fresh copies of a year's stores. Each firm is as its staff asks it.
type yearRun struct {
	*year
	lab             *lab
	firms           [3]*cluster
	stores          [3]string // where not folders
	isLinked        bool
	postgres        func() *postgres
	figures, ratios *table
}

// table has a cell for each run on each of its lines.
type table struct{ lines [][]any }

func (t *table) add(cell any, lead ...any) {
	at := slices.IndexFunc(t.lines, func(line []any) bool { return line[0] == lead[0] })
	if at < 0 {
		at, t.lines = len(t.lines), append(t.lines, lead)
	}
	t.lines[at] = append(t.lines[at], cell)
}

func (t *table) print(title string, runs int, columns ...string) {
	if len(t.lines) == 0 {
		return
	}
	for run := range runs {
		columns = append(columns, fmt.Sprint("run ", run+1))
	}
	heading(title, columns...)
	for _, line := range t.lines {
		row(line...)
	}
}

func (r *yearRun) note(measure string, figure any) { r.figures.add(figure, measure) }

func (r *yearRun) compare(what string, target float64, times ...time.Duration) {
	r.ratios.add(fmt.Sprintf("**%.2f** (%s ÷ %s)", ratio(times[0], times[1]), spell(times[0]), spell(times[1])), what, target)
}

func (l *lab) measureYear() {
	for _, events := range l.year.events {
		var figures, ratios table
		func() {
			// What was measured before a failure is printed too.
			defer ratios.print(fmt.Sprintf("The ratios at %d events", events), l.year.runs, "ratio", "target")
			under := fmt.Sprint(yearSuppliers+yearShops, " grants")
			if l.year.roles {
				under = "roles, which the rows call grants"
			}
			defer figures.print(fmt.Sprintf("A year of %d events, under %s", events, under), l.year.runs, "measure")
			for range l.year.runs {
				l.section(func(l *lab) {
					r := &yearRun{year: l.openYear(events), lab: l, figures: &figures, ratios: &ratios}
					r.postgres = sync.OnceValue(func() *postgres { return l.openPostgres(r.path("postgres"), r.path("links.tsv")) })
					for _, part := range yearParts {
						if slices.Contains(l.year.parts, part.name) {
							part.measure(r)
						}
					}
				})
			}
		}()
	}
}

func timed(work func()) time.Duration {
	began := time.Now()
	work()
	return time.Since(began)
}

func megabytes(bytes int) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }
