package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"pets/internal/node"
)

// The jobs on a page of their list.
const defaultPerPage, maxPerPage = 30, 1000

type captureJob struct {
	ID        string    `json:"captureID"`
	Created   time.Time `json:"createdAt"`
	Finished  time.Time `json:"finishedAt"`
	Running   bool      `json:"running"`
	Success   bool      `json:"success"`
	Behaviour string    `json:"captureErrorBehaviour"`
	Errors    []problem `json:"errors"`
}

func captureJobOf(job *node.Job) captureJob {
	told := captureJob{ID: job.ID, Created: job.Created, Finished: job.Finished, Success: len(job.Faults) == 0, Behaviour: rollback, Errors: []problem{}}
	if job.Proceeds {
		told.Behaviour = proceed
	}
	for _, fault := range job.Faults {
		told.Errors = append(told.Errors, problemOf(http.StatusBadRequest, fault))
	}
	return told
}

func writeJob(w http.ResponseWriter, status int, job *node.Job) {
	told := captureJobOf(job)
	w.Header().Set(headerBehaviour, told.Behaviour)
	writeJSON(w, status, told)
}

// answersInJSON is not for a capture, whose answer needs no body.
func answersInJSON(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if accept := r.Header.Get("Accept"); accept != "" && !strings.Contains(accept, "json") && !strings.Contains(accept, "/*") {
			refuse(w, http.StatusNotAcceptable, "a job is told only as application/json")
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

// findJob refuses the request if it returns nil.
func (d dataRoutes) findJob(w http.ResponseWriter, r *http.Request) *node.Job {
	job := d.node.Jobs.Find(callerOf(r).Name, chi.URLParam(r, "id"))
	if job == nil {
		refuse(w, http.StatusNotFound, "this caller has no such job")
	}
	return job
}

func (d dataRoutes) showJob(w http.ResponseWriter, r *http.Request) {
	if job := d.findJob(w, r); job != nil {
		writeJob(w, http.StatusOK, job)
	}
}

// listJobs takes a perPage that it cannot use for the default, since GS1 gives this route no 400.
func (d dataRoutes) listJobs(w http.ResponseWriter, r *http.Request) {
	perPage, _ := strconv.Atoi(r.URL.Query().Get("perPage"))
	perPage = min(cmp.Or(max(perPage, 0), defaultPerPage), maxPerPage)
	jobs, told := d.node.Jobs.Latest(callerOf(r).Name, r.URL.Query().Get("nextPageToken"), perPage+1), []captureJob{}
	if len(jobs) > perPage {
		jobs = jobs[:perPage]
		w.Header().Set("Link", fmt.Sprintf(`<%s?perPage=%d&nextPageToken=%s>; rel="next"`, routeCapture, perPage, jobs[perPage-1].ID))
	}
	for _, job := range jobs {
		told = append(told, captureJobOf(job))
	}
	writeJSON(w, http.StatusOK, told)
}
