package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/node/backup"
	"pets/internal/query/pattern"
	"pets/internal/rdf"
)

// dataRoutes copy and change the server's own data.
type dataRoutes struct{ node *node.Node }

func refuseUnread(w http.ResponseWriter, err error) {
	refuse(w, http.StatusServiceUnavailable, "the data cannot be read: %v", err)
}

func listTriples(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := limited(r)
	defer cancel()
	wanted, parameters, ok := readPattern(w, r, sessionOf(r).Walker.Prefixes, "limit", "without")
	if !ok {
		return
	}
	limit := sessionOf(r).Walker.Limits().States
	asked, err := strconv.Atoi(cmp.Or(parameters.Get("limit"), strconv.Itoa(limit+1)))
	if err != nil || asked < 1 {
		refuse(w, http.StatusBadRequest, "the limit must be a whole number above 0, not %.20q", parameters.Get("limit"))
		return
	}
	switch triples, err := sessionOf(r).Without(parameters.Get("without")).Match(ctx, wanted, min(asked, limit+1)); {
	case err != nil:
		refuseUnread(w, err)
	case len(triples) > limit:
		refuse(w, http.StatusRequestEntityTooLarge, "more than %d triples fit; ask for fewer at a time", limit)
	default:
		w.Header().Set("Content-Type", "application/n-triples")
		w.Header().Set("Cache-Control", "no-store")
		audit.Of(r.Context()).Triples = len(triples)
		_ = rdf.WriteSorted(w, slices.Clone(triples)) // it fails only if the caller has left
	}
}

func listPrefixes(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := limited(r)
	defer cancel()
	if prefixes, err := sessionOf(r).Walker.Prefixes(ctx); err != nil {
		refuseUnread(w, err)
	} else {
		writeJSON(w, http.StatusOK, prefixes)
	}
}

func checkLinks(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := limited(r)
	defer cancel()
	if report, err := sessionOf(r).Check(ctx); err != nil {
		refuse(w, http.StatusServiceUnavailable, "the check did not finish: %v", err)
	} else {
		writeJSON(w, http.StatusOK, report)
	}
}

// sendBackup may take any time, as long as its caller keeps reading.
func (d dataRoutes) sendBackup(w http.ResponseWriter, r *http.Request) {
	_ = http.NewResponseController(w).SetWriteDeadline(time.Time{})
	copied, err := sessionOf(r).Backup(r.Context())
	if errors.Is(err, backup.ErrNoSnapshot) {
		refuse(w, http.StatusConflict, "%v", err)
		return
	} else if err != nil {
		refuseUnread(w, err)
		return
	}
	w.Header().Set("Content-Type", "application/gzip")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Disposition", `attachment; filename="backup.ttl.gz"`)
	if audit.Of(r.Context()).Triples, err = copied.Write(r.Context(), patientWriter{w}); err != nil {
		d.node.Logger.Error("a backup broke off", "caller", callerInLogs(r), "error", err)
		panic(http.ErrAbortHandler)
	}
}

type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(data []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeGrace)) // as in bound
	return w.ResponseWriter.Write(data)
}

// readPattern reads s, p, o and wild, or refuses the request and reports false.
func readPattern(w http.ResponseWriter, r *http.Request, known func(context.Context) (rdf.Prefixes, error), others ...string) (rdf.Triple, url.Values, bool) {
	parameters, err := strictParameters(r, append([]string{"s", "p", "o", "wild"}, others...))
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
		return rdf.Triple{}, nil, false
	}
	valueOr := func(name, absent string) string {
		if parameters.Has(name) {
			return parameters.Get(name)
		}
		return absent
	}
	wild := valueOr("wild", pattern.DefaultWild)
	prefixes, sourceErr := known(r.Context())
	wanted, err := pattern.ParsePlaces([3]string{valueOr("s", wild), valueOr("p", wild), valueOr("o", wild)}, wild, prefixes)
	if err != nil && sourceErr != nil {
		refuseUnread(w, sourceErr)
	} else if err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
	}
	return wanted, parameters, err == nil
}

// strictParameters lets no parameter go unread, since a place of a pattern that
// is misspelt would widen what is removed.
func strictParameters(r *http.Request, known []string, repeatable ...string) (url.Values, error) {
	parameters, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, fmt.Errorf("the URL's parameters are not percent-encoded: %w", err)
	}
	for name, values := range parameters {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no parameter %.40q here, only %s", name, strings.Join(known, ", "))
		}
		if len(values) > 1 && !slices.Contains(repeatable, name) {
			return nil, fmt.Errorf("the parameter %s is given %d times", name, len(values))
		}
	}
	return parameters, nil
}
