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

	"github.com/go-chi/chi/v5"

	"pets/internal/node/audit"
	"pets/internal/node/backup"
	"pets/internal/node/check"
	"pets/internal/policy/access"
	"pets/internal/query/pattern"
	"pets/internal/rdf"
)

// The routes to a server's own data.
const (
	RouteTriples  = "/api/triples"
	RoutePrefixes = "/api/prefixes"
	RouteCheck    = "/api/check"
	RouteBackup   = "/api/backup"
)

func (s *Server) routeData(router chi.Router) {
	reading := router.With(s.require(access.Read), s.admit)
	reading.With(beyondVerdicts).Get(RouteTriples, s.listTriples)
	reading.Get(RoutePrefixes, s.listPrefixes)
	reading.With(withoutGrant).Get(RouteCheck, s.checkLinks)
	reading.With(withoutGrant, s.gate.needs(access.Private), atMost(1)).Get(RouteBackup, s.sendBackup)

	writing := router.With(s.require(access.Write), s.admit)
	writing.Post(RouteTriples, s.withStore(s.addTriples))
	writing.Delete(RouteTriples, s.withStore(s.removeTriples))
}

func refuseUnread(w http.ResponseWriter, err error) {
	refuse(w, http.StatusServiceUnavailable, "the data cannot be read: %v", err)
}

func (s *Server) listTriples(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := s.limited(w, r)
	defer cancel()
	wanted, parameters, ok := s.readPattern(w, r, "limit")
	if !ok {
		return
	}
	limit := s.engine.Limits().States
	asked, err := strconv.Atoi(cmp.Or(parameters.Get("limit"), strconv.Itoa(limit+1)))
	if err != nil || asked < 1 {
		refuse(w, http.StatusBadRequest, "the limit must be a whole number above 0, not %.20q", parameters.Get("limit"))
		return
	}
	switch triples, err := catalogOf(r).Match(ctx, wanted, min(asked, limit+1)); {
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

func (s *Server) listPrefixes(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := s.limited(w, r)
	defer cancel()
	if prefixes, err := queriesOf(r).KnownPrefixes(ctx); err != nil {
		refuseUnread(w, err)
	} else {
		writeJSON(w, http.StatusOK, prefixes)
	}
}

func (s *Server) checkLinks(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := s.limited(w, r)
	defer cancel()
	if report, err := s.Check(ctx, callerOf(r).May(access.Private)); err != nil {
		refuse(w, http.StatusServiceUnavailable, "the check did not finish: %v", err)
	} else {
		writeJSON(w, http.StatusOK, report)
	}
}

// Check finds the faults in the server's ties to others, as a caller with or without the private right may see them.
func (s *Server) Check(ctx context.Context, private bool) (check.Report, error) {
	caller := access.Caller{Rights: access.Read}
	if private {
		caller.Rights |= access.Private
	}
	prefixes, _ := s.gate.queriesFor(caller, nil).KnownPrefixes(ctx) // they only shorten names
	report, err := check.Run(ctx, s.engine, private, prefixes)
	if err == nil {
		s.roster.Settle(ctx)
		report.Partners(ctx, s.roster, s.engine.Catalog(private), private)
	}
	return report, err
}

// sendBackup may take any time, as long as its caller keeps reading.
func (s *Server) sendBackup(w http.ResponseWriter, r *http.Request) {
	copied, err := backup.Take(r.Context(), s.engine.Source())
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
	if audit.Of(r.Context()).Triples, err = copied.Write(patientWriter{w}); err != nil {
		s.logger.Error("a backup broke off", "caller", callerInLogs(r), "error", err)
		panic(http.ErrAbortHandler)
	}
}

type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(data []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(writeGrace)) // as in bound
	return w.ResponseWriter.Write(data)
}

// readPattern reads s, p, o and wild, or refuses the request and reports false.
func (s *Server) readPattern(w http.ResponseWriter, r *http.Request, others ...string) (rdf.Triple, url.Values, bool) {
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
	prefixes, sourceErr := queriesOf(r).KnownPrefixes(r.Context())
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
func strictParameters(r *http.Request, known []string) (url.Values, error) {
	parameters, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, fmt.Errorf("the URL's parameters are not percent-encoded: %w", err)
	}
	for name, values := range parameters {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no parameter %.40q here, only %s", name, strings.Join(known, ", "))
		}
		if len(values) > 1 {
			return nil, fmt.Errorf("the parameter %s is given %d times", name, len(values))
		}
	}
	return parameters, nil
}
