package web

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

// Removed is the answer to a removal.
type Removed struct {
	Removed int    `json:"removed"`
	Warning string `json:"warning,omitempty"`
}

// withStore refuses a write where the source cannot take one.
func (s *Server) withStore(edit func(http.ResponseWriter, *http.Request, *store.Disk)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if disk, writable := s.engine.Source().(*store.Disk); writable {
			edit(w, r, disk)
			return
		}
		w.Header().Set("Allow", http.MethodGet)
		refuse(w, http.StatusMethodNotAllowed, "this server's data cannot be changed through it: only a server started with --store takes writes")
	}
}

func (s *Server) removeTriples(w http.ResponseWriter, r *http.Request, disk *store.Disk) {
	wanted, parameters, ok := s.readPattern(w, r, "all")
	if !ok {
		return
	}
	if all, _ := strconv.ParseBool(cmp.Or(parameters.Get("all"), strconv.FormatBool(parameters.Has("all")))); wanted == (rdf.Triple{}) && !all {
		refuse(w, http.StatusBadRequest, "that would remove every triple: give s, p or o in the URL, or if you mean it, all=true")
		return
	}
	removed, err := s.removeVisible(r, disk, wanted)
	s.answerWrite(w, r, removed, err, "removed", removed.Removed)
}

// removeVisible spares what the caller may not see. Else the count would give
// private triples away, and removing a mark would lay them bare.
func (s *Server) removeVisible(r *http.Request, disk *store.Disk, wanted rdf.Triple) (removed Removed, err error) {
	marked, err := source.Has(r.Context(), disk, rdf.Triple{P: rdf.Private})
	if err != nil {
		return removed, err
	}
	if !marked || callerOf(r).May(access.Private) {
		removed.Removed, err = disk.Remove(r.Context(), wanted)
		return removed, err
	}
	visible, err := catalogOf(r).Match(r.Context(), wanted, 0)
	if err != nil {
		return removed, err
	}
	if !slices.Contains(visible, wanted) { // a pattern that is one public triple fits no other
		removed.Warning = "any private triples stay: removing them needs a token with the right private"
	}
	removed.Removed, err = disk.RemoveAmong(r.Context(), wanted, visible)
	return removed, err
}

func (s *Server) answerWrite(w http.ResponseWriter, r *http.Request, answer any, err error, verb string, count int) {
	caller := callerInLogs(r)
	if err == nil {
		audit.Of(r.Context()).Triples = count
		s.logger.Info("write", "caller", caller, verb, count)
		writeJSON(w, http.StatusOK, answer)
		return
	}
	s.logger.Error("a write failed", "caller", caller, "error", err)
	status := http.StatusInternalServerError
	if errors.Is(err, store.ErrDiskFull) {
		status = http.StatusInsufficientStorage
	}
	refuse(w, status, "%v", err)
}
