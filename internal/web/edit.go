package web

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"slices"
	"strconv"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"pets/internal/access"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source"
	"pets/internal/store"
)

// uploadPatience is how long an upload may stall.
const uploadPatience = 5 * time.Minute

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

func (s *Server) addTriples(w http.ResponseWriter, r *http.Request, disk *store.Disk) {
	parameters, err := strictParameters(r, []string{"base"})
	base := parameters.Get("base")
	if base != "" && !turtle.IsAbsolute(base) {
		err = errors.New("base must be a full IRI")
	}
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v; the triples go in the body, as Turtle", err)
		return
	}
	body := &upload{body: http.MaxBytesReader(w, r.Body, s.limits.UploadBytes), connection: http.NewResponseController(w)}
	loaded, err := disk.Load(r.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		text := transform.NewReader(body, unicode.BOMOverride(transform.Nop))
		return turtle.Read(text, turtle.Options{Dialect: turtle.TriG, Base: base, BlankScope: "b" + rand.Text()[:12]}, emit)
	}, nil)

	switch mistake, isMistake := errors.AsType[*turtle.Error](err); {
	case errors.As(body.failure, new(*http.MaxBytesError)):
		refuse(w, http.StatusRequestEntityTooLarge, "the upload is larger than %d bytes, so nothing was added", s.limits.UploadBytes)
	case body.failure != nil:
		refuse(w, http.StatusBadRequest, "the upload broke off, so nothing was added: %v", body.failure)
	case isMistake:
		var refusal Refusal
		refusal.Error.Message, refusal.Error.Line, refusal.Error.Column = mistake.Message, mistake.Line, mistake.Column
		writeJSON(w, http.StatusBadRequest, refusal)
	default:
		s.answerWrite(w, r, loaded, err, "added", loaded.Added)
	}
}

// upload is a body that may take any time, as long as it keeps coming.
type upload struct {
	body       io.Reader
	connection *http.ResponseController
	failure    error
}

func (u *upload) Read(buffer []byte) (int, error) {
	// Only a connection that has no deadlines fails to set them.
	_ = u.connection.SetReadDeadline(time.Now().Add(uploadPatience))
	n, err := u.body.Read(buffer)
	_ = u.connection.SetReadDeadline(time.Time{})
	if !errors.Is(err, io.EOF) {
		u.failure = err
	}
	return n, err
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
	visible, err := s.catalog(r).Match(r.Context(), wanted, 0)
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
