package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"pets/internal/query/report/purls"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/walk/result"
)

// Tools spell one package in many ways, and each spelling is a name of its own.
// So a purl stands for all the recorded ones that fit it.

// wantedPackage is a purl that was asked for.
type wantedPackage struct {
	rdf.Package
	name rdf.Term
}

func asPackage(text string) (wantedPackage, bool) {
	if text = strings.TrimSpace(text); strings.HasPrefix(text, "<") {
		text = strings.TrimSuffix(text[1:], ">")
	}
	name, notPurl := rdf.Purl(text)
	parts, err := rdf.ParsePackage(text)
	return wantedPackage{parts, name}, notPurl == nil && err == nil
}

var (
	beforePurl = regexp.MustCompile(`(?i)[\s,;]+(<?pkg:)`)
	afterPurl  = regexp.MustCompile(`(?im)^(\s*<?pkg:\S+?)[,;]( |$)`)
)

// partPurls takes a pasted list apart. As a whole it would pass for one purl, with the rest in its last part.
func partPurls(texts []string) (things []string) {
	for _, text := range texts {
		if !strings.Contains(strings.ToLower(text), "pkg:") {
			things = append(things, text)
			continue
		}
		text = afterPurl.ReplaceAllString(beforePurl.ReplaceAllString(text, "\n$1"), "$1\n")
		things = append(things, split(text, separators[0].pattern)...)
	}
	return things
}

// packageSearch finds the recorded purls of some packages.
type packageSearch struct {
	*asker
	*plan
	recorded map[rdf.Term]map[rdf.Term]rdf.Package // by the package's key, and then by name
}

// findStarts is findAll, with each purl widened to all that it stands for.
func (a *asker) findStarts(ctx context.Context, p *plan) ([]rdf.Term, error) {
	s := packageSearch{a, p, map[rdf.Term]map[rdf.Term]rdf.Package{}}
	things := partPurls(p.Things)
	typed := s.lookUp(ctx, things)
	standIns := map[rdf.Term]bool{}
	for i, thing := range things {
		wanted, isPurl := asPackage(thing)
		if !isPurl {
			continue
		}
		// One that is recorded stands in, so that only a purl which fits nothing is unknown.
		fits := s.fitting(wanted, nil)
		if p.Kind == Trace {
			if fits = s.traceable(wanted, fits); len(fits) > 1 {
				return nil, finder{asker: a, reading: p.reading}.ambiguity(ctx, thing, fitsSeveral(thing, len(fits)), slices.Collect(maps.Keys(fits)))
			}
		}
		if len(fits) > 0 {
			standIn := slices.Min(slices.Collect(maps.Keys(fits)))
			if things[i], standIns[standIn] = string(standIn), true; p.Kind == Trace && standIn != wanted.name {
				a.warn(fmt.Sprintf("%s is not recorded, so this is the trace of %s", wanted.name.Value(), standIn.Value()))
			}
		}
	}
	starts, err := a.findAll(ctx, things, p)
	if err != nil || p.Kind == Trace {
		return starts, err
	}
	var others []rdf.Term
	var named []string // by a label, an address or a prefix
	for _, start := range starts {
		if _, isPurl := asPackage(string(start)); !isPurl {
			others = append(others, start)
		} else if !standIns[start] {
			named = append(named, string(start))
		}
	}
	if p.Versions != "" && len(others) > 0 {
		message := fmt.Sprintf("%s is no package, so it has no versions: give a purl, such as pkg:npm/lodash", Code(others[0]))
		return nil, &ThingError{Message: message, Thing: Code(others[0]), Candidates: []Named{}}
	}
	return append(others, s.widen(append(typed, s.lookUp(ctx, named)...))...), nil
}

// fitting gives each recorded purl that fits, with the doubt if there is one.
func (s packageSearch) fitting(wanted wantedPackage, versions purls.Range) map[rdf.Term]string {
	fitting := map[rdf.Term]string{}
	for name, recorded := range s.recorded[wanted.Key()] {
		if fits, doubt := purls.Fit(wanted.Package, recorded, versions); fits {
			fitting[name] = doubt
		}
	}
	return fitting
}

// traceable leaves the things that a trace must choose among: spellings of one build are one, as the trace joins them.
func (s packageSearch) traceable(wanted wantedPackage, fits map[rdf.Term]string) map[rdf.Term]string {
	if _, isRecorded := fits[wanted.name]; isRecorded {
		return map[rdf.Term]string{wanted.name: ""}
	}
	recorded := s.recorded[wanted.Key()]
	surelyFits := func(a, b rdf.Term) bool {
		fits, doubt := purls.Fit(recorded[a], recorded[b], nil)
		return fits && doubt == ""
	}
	var builds []rdf.Term
	for _, name := range slices.Sorted(maps.Keys(fits)) {
		if fits[name] != "" || slices.ContainsFunc(builds, func(build rdf.Term) bool { return surelyFits(build, name) && surelyFits(name, build) }) {
			delete(fits, name)
		} else {
			builds = append(builds, name)
		}
	}
	return fits
}

// widen lists the starts of a recall, and notes those that may not be meant.
func (s packageSearch) widen(packages []wantedPackage) []rdf.Term {
	versions, _ := purls.ParseRange(s.Versions) // the request is checked
	sure := map[rdf.Term]bool{}
	for _, wanted := range packages {
		fits := s.fitting(wanted, versions)
		for name, doubt := range fits {
			if sure[name] = sure[name] || doubt == ""; sure[name] {
				delete(s.doubtedStarts, name)
			} else {
				s.doubtStart(name, "the "+doubt+" for "+Code(name))
			}
		}
		if all := slices.Sorted(maps.Keys(s.fitting(wanted, nil))); len(fits) == 0 && len(all) > 0 {
			s.warn(fmt.Sprintf("%s is recorded only in other versions than %s: %s", wanted.name.Value(), s.Versions, someOf(codesOf(all), len(all), ", ")))
		} else if _, isNamed := fits[wanted.name]; len(fits) > 1 || len(fits) == 1 && !isNamed {
			s.warn(fmt.Sprintf("%s stands for %s", wanted.name.Value(), someOf(codesOf(slices.Sorted(maps.Keys(fits))), len(fits), ", ")))
		}
	}
	return slices.Sorted(maps.Keys(sure))
}

func codesOf(nodes []rdf.Term) (codes []string) {
	for _, node := range nodes {
		codes = append(codes, Code(node))
	}
	return codes
}

// lookUp searches for the packages of those texts that are purls.
func (s packageSearch) lookUp(ctx context.Context, texts []string) (packages []wantedPackage) {
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, s.queries.Walker.Limits().Timeout/4)
	defer cancel()
	for _, text := range texts {
		wanted, isPurl := asPackage(text)
		if !isPurl {
			continue
		}
		// A trace of a name that is here needs no other, and tells no one of it.
		if isHere, _ := s.queries.HasNode(ctx, wanted.name); isHere {
			if s.record(wanted.name); s.Kind == Trace {
				continue
			}
		}
		packages = append(packages, wanted)
	}
	if len(packages) > 0 {
		s.searchHere(ctx, packages)
		s.searchEverywhere(ctx, packages)
	}
	return packages
}

func (s packageSearch) record(names ...rdf.Term) {
	for _, name := range names {
		if !name.IsPurl() {
			continue
		}
		if parts, err := rdf.ParsePackage(name.Value()); err == nil {
			key := parts.Key()
			if s.recorded[key] == nil {
				s.recorded[key] = map[rdf.Term]rdf.Package{}
			}
			s.recorded[key][name] = parts
		}
	}
}

// searchHere goes by the names themselves, which finds purls that came from tables or were stored without their package.
func (s packageSearch) searchHere(ctx context.Context, packages []wantedPackage) {
	shared := packages[0].Key().Value()
	for _, wanted := range packages {
		start := wanted.Key().Value()
		if wanted.Type == "pypi" {
			start, _, _ = strings.Cut(start, "-")
		}
		start, _, _ = strings.Cut(start, "%") // Turtle may leave it unescaped
		for !strings.HasPrefix(start, shared) {
			shared = shared[:len(shared)-1]
		}
	}
	names, err := s.queries.Walker.Catalog().Names(ctx, source.Search{Fragment: shared, Thorough: true})
	if s.record(names...); err != nil {
		s.fallShort(otherSpellings, result.Problem{Kind: result.ProblemLimit, Server: s.queries.Walker.Name(), Detail: err.Error()})
	}
}

const otherSpellings = "the package under other purls"

// searchEverywhere also goes by the labels that tools give, for what was stored without its package.
func (s packageSearch) searchEverywhere(ctx context.Context, packages []wantedPackage) {
	texts := map[rdf.Term]bool{}
	for _, wanted := range packages {
		texts[wanted.Key()] = true
		asTyped := wanted.name.Value()[:strings.IndexAny(wanted.name.Value()+"@", "@?#")]
		for _, name := range []string{wanted.Name, unescaped(asTyped[strings.LastIndexByte(asTyped, '/')+1:])} {
			for _, label := range []string{name, wanted.Namespace + "/" + name, wanted.Namespace + ":" + name} {
				texts[rdf.Text(strings.TrimLeft(label, "/:"))] = true
			}
		}
	}
	asked := s.options.Walk(standingPath("^trace:package|^rdfs:label"))
	asked.Starts, asked.MatchesOnly, asked.TTL = slices.Sorted(maps.Keys(texts)), true, walk.DefaultTTL
	var found result.Result
	s.walk(ctx, asked, &found)
	s.record(found.Matches...)
	isOpenEnded := slices.ContainsFunc(packages, func(wanted wantedPackage) bool { return wanted.Version == "" })
	for _, problem := range found.Problems {
		switch {
		case problem.Code == result.NotGranted && !strings.Contains(problem.Subject, string(rdf.OfPackage)):
		case s.Kind == Trace:
		case isDenial(problem) && !isOpenEnded:
			s.warn(fmt.Sprintf("server %s does not show whether it has %s", problem.Server, otherSpellings))
		default:
			s.fallShort(otherSpellings, problem.Cause())
		}
	}
	for _, wanted := range packages {
		for _, name := range usualSpellings(wanted) {
			if _, known := s.recorded[wanted.Key()][name]; !known && ctx.Err() == nil {
				isKnown, _, stats := s.queries.LookUp(ctx, s.options, name, s.reading)
				if s.count(stats); isKnown {
					s.record(name)
				}
			}
		}
	}
}

// usualSpellings are asked for by name, which a server answers whatever steps it grants.
func usualSpellings(wanted wantedPackage) []rdf.Term {
	bare, qualifiers, _ := strings.Cut(wanted.name.Value(), "?")
	if wanted.Type != "maven" || wanted.Subpath != "" || cmp.Or(qualifiers, "type=jar") != "type=jar" {
		return []rdf.Term{wanted.name}
	}
	return []rdf.Term{rdf.IRI(bare), rdf.IRI(bare + "?type=jar")}
}
