package web

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"io"
	"net/http"
	"time"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/source"
	"pets/internal/store"
)

const (
	// uploadPatience is how long an upload may stall.
	uploadPatience    = 5 * time.Minute
	maxUploadWarnings = 100
)

var errMayNotWithdraw = errors.New("the upload withdraws an event, which could remove private triples: that needs a token with the right private")

func (s *Server) addTriples(w http.ResponseWriter, r *http.Request, disk *store.Disk) {
	options, err := uploadOptions(r)
	if err != nil {
		refuse(w, http.StatusBadRequest, "%v; the triples go in the body", err)
		return
	}
	body := &upload{body: http.MaxBytesReader(w, r.Body, s.limits.UploadBytes), connection: http.NewResponseController(w)}
	file := &uploadedFile{body: body, limit: s.limits.UploadBytes, options: options}
	loaded, err := file.load(r, disk, catalogOf(r))

	switch {
	case errors.As(body.failure, new(*http.MaxBytesError)), errors.As(file.mistake, new(*http.MaxBytesError)):
		refuse(w, http.StatusRequestEntityTooLarge, "the upload is larger than %d bytes, so nothing was added", s.limits.UploadBytes)
	case body.failure != nil:
		refuse(w, http.StatusBadRequest, "the upload broke off, so nothing was added: %v", body.failure)
	case errors.Is(err, errMayNotWithdraw):
		refuse(w, http.StatusForbidden, "%v", err)
	case file.mistake != nil:
		writeJSON(w, http.StatusBadRequest, refusalOfUpload(file.mistake))
	default:
		s.answerWrite(w, r, loaded, err, "added", loaded.Added)
	}
}

func uploadOptions(r *http.Request) (ingest.Options, error) {
	parameters, err := strictParameters(r, []string{"base", "encoding", "map"})
	options := ingest.Options{Base: parameters.Get("base"), BlankScope: rand.Text()}
	if err == nil && parameters.Has("encoding") {
		options.CodePage, err = format.CodePage(parameters.Get("encoding"))
	}
	if err == nil && parameters.Has("map") {
		err = options.Columns.Set(parameters.Get("map"))
	}
	if options.Base != "" && !turtle.IsAbsolute(options.Base) {
		err = errors.New("base must be a full IRI")
	}
	return options, err
}

func refusalOfUpload(mistake error) (refusal Refusal) {
	refusal.Error.Message = mistake.Error()
	if inTurtle, ok := errors.AsType[*turtle.Error](mistake); ok {
		refusal.Error.Message, refusal.Error.Line, refusal.Error.Column = inTurtle.Message, inTurtle.Line, inTurtle.Column
	} else if onLine, ok := errors.AsType[*format.LineError](mistake); ok {
		refusal.Error.Message, refusal.Error.Line = onLine.Message, onLine.Line
	}
	return refusal
}

// uploadedFile is a body in any format that package input reads.
type uploadedFile struct {
	body    io.Reader
	limit   int64
	options ingest.Options
	mistake error // the file's fault, not the store's
}

// load takes what the caller may see for its warnings, which would else give private names away.
func (f *uploadedFile) load(r *http.Request, disk *store.Disk, visible ingest.Matcher) (loaded store.Loaded, err error) {
	stored, err := disk.Prefixes(r.Context())
	if err != nil {
		return loaded, err
	}
	marked, err := source.Has(r.Context(), disk, rdf.Triple{P: rdf.Private})
	if err != nil {
		return loaded, err
	}
	if !callerOf(r).May(access.Read) {
		visible = nil
	}
	mayWithdraw := !marked || callerOf(r).May(access.Private)
	var warnings []string
	f.options.Prefixes, f.options.Stored = stored, ingest.StoredIn(r.Context(), visible)
	f.options.Warn = func(warning error) {
		if len(warnings) < maxUploadWarnings {
			warnings = append(warnings, warning.Error())
		} else if len(warnings) == maxUploadWarnings {
			warnings = append(warnings, "there are more warnings, which are not shown")
		}
	}
	loaded, err = disk.Load(r.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		var refusal error
		prefixes, err := f.read(func(t rdf.Triple) error {
			if refusal = errMayNotWithdraw; mayWithdraw || !t.IsTombstone() {
				refusal = emit(t)
			}
			return refusal
		})
		if refusal == nil {
			f.mistake = err
		}
		return prefixes, err
	}, nil)
	loaded.Warnings = warnings
	return loaded, err
}

// read unpacks gzip itself, so that the limit holds for what comes out.
func (f *uploadedFile) read(emit format.Emit) (rdf.Prefixes, error) {
	text, head := peekUpload(f.body)
	if isGzip(head) {
		unpacked, err := gzip.NewReader(text)
		if err != nil {
			return nil, err
		}
		if text, head = peekUpload(http.MaxBytesReader(nil, unpacked, f.limit)); isGzip(head) {
			return nil, errors.New("the upload is packed with gzip twice: unpack it first")
		}
	}
	name := "upload"
	if startsAsTurtle(head) {
		name += ".trig"
	}
	return ingest.Read(name, text, f.options, emit)
}

// peekUpload leaves an error to the next read: both readers above repeat theirs.
func peekUpload(r io.Reader) (io.Reader, []byte) {
	buffered := bufio.NewReaderSize(r, format.HeadSize)
	head, _ := buffered.Peek(format.HeadSize)
	return buffered, head
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1F, 0x8B}) }

// startsAsTurtle keeps a comment such as "# id,parent,child" from passing for a table's header.
func startsAsTurtle(head []byte) bool {
	triples := 0
	options := turtle.Options{Dialect: turtle.TriG, Base: "urn:any:"}
	_, err := turtle.Read(bytes.NewReader(bytes.TrimPrefix(head, []byte("\uFEFF"))), options, func(rdf.Triple) error { triples++; return nil })
	return err == nil || triples > 1 && len(head) == format.HeadSize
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
