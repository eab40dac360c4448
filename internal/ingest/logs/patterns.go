package logs

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// meaningOf takes the rule that spells a type, else the first pattern that fits it.
func (e *entry) meaningOf(cell string) (meaning, bool) {
	cell = folded(cell)
	at := slices.IndexFunc(e.types, func(rule typeRule) bool { return rule.pattern == cell })
	if at < 0 {
		at = slices.IndexFunc(e.types, func(rule typeRule) bool { return fitsPattern(rule.pattern, cell) })
	}
	if at < 0 && e.types == nil {
		return meaningOf(cell)
	} else if at < 0 {
		return meaning{}, false
	}
	return e.types[at].meaning, true
}

// fitsPattern knows only *, which stands for any text.
func fitsPattern(pattern, text string) bool {
	first, rest, hasStar := strings.Cut(pattern, "*")
	text, starts := strings.CutPrefix(text, first)
	if !hasStar || !starts {
		return starts && text == ""
	}
	parts := strings.Split(rest, "*")
	for _, part := range parts[:len(parts)-1] {
		var found bool
		if _, text, found = strings.Cut(text, part); !found {
			return false
		}
	}
	return strings.HasSuffix(text, parts[len(parts)-1])
}

// isFor compares a pattern with as many of a path's last parts as it has.
func (e *entry) isFor(file string) bool {
	parts := strings.Split(strings.ToLower(filepath.ToSlash(file)), "/")
	return slices.ContainsFunc(e.files, func(pattern string) bool {
		pattern = path.Clean(strings.ToLower(pattern))
		end := strings.Join(parts[max(0, len(parts)-1-strings.Count(pattern, "/")):], "/")
		return slices.ContainsFunc([]string{end, strings.TrimSuffix(end, ".gz")}, func(name string) bool {
			fits, _ := path.Match(pattern, name)
			return fits || name == pattern
		})
	})
}

// Names reports whether an entry is for a file.
func (s *Settings) Names(file string) bool {
	return s != nil && slices.ContainsFunc(s.logs, func(e *entry) bool { return e.isFor(file) })
}

// Every is how often a file is to be renewed, or 0.
func (s *Settings) Every(file string) time.Duration {
	for _, e := range s.logs {
		if e.isFor(file) {
			return e.every
		}
	}
	return s.top.every
}

// Unused has a warning for each entry that is for none of some files.
func (s *Settings) Unused(files []string) (warnings []error) {
	for _, e := range s.logs {
		if e.kind != ignore && !slices.ContainsFunc(files, e.isFor) {
			warnings = append(warnings, fmt.Errorf("%s: no file is named %s, so these %s are missing", s.place(e), strings.Join(e.files, " or "), e.kind))
		}
	}
	return warnings
}

func (s *Settings) place(e *entry) string { return fmt.Sprintf("%s:%d", filepath.Base(s.path), e.line) }

// Path is that of the file.
func (s *Settings) Path() string { return s.path }

// Sorts says whether a file has only lists of parties or products, and whether it has a log.
func (s *Settings) Sorts(file string) (isMasterData, isLog bool) {
	for _, e := range s.logs {
		if e.isFor(file) {
			isMasterData, isLog = isMasterData || e.kind == parties || e.kind == products, isLog || e.kind.isOfEvents()
		}
	}
	return isMasterData && !isLog, isLog
}
