package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"pets/internal/api"
)

// bearer shows a token with each request.
type bearer string

func (b bearer) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("Authorization", "Bearer "+string(b))
	return loopback.RoundTrip(request)
}

var loopback = &http.Transport{MaxIdleConnsPerHost: 16, ReadBufferSize: 64 << 10}

func (l *lab) asking(s *server, token string) *cluster {
	return &cluster{lab: l, servers: []*server{s}, buffer: make([]byte, 256<<10), client: &http.Client{Transport: bearer(token)}}
}

// firmNames are those of the servers, and the tokens that they show each other.
var firmNames = [3]string{maker: "maker", supplier: "supplier0", shops: "shop0"}

// load fills a store with a firm's files.
func (r *yearRun) load(program, store, files string) time.Duration {
	check(os.RemoveAll(store))
	return timed(func() { r.lab.output(program, "load", "--store", store, files) })
}

// keepLoaded fills the store of which each run takes a copy.
func (r *yearRun) keepLoaded(firm int) time.Duration {
	took := r.load(r.lab.pets, r.path("loading"), r.path("files-", firm))
	check(os.RemoveAll(r.path("loaded-", firm)))
	check(os.Rename(r.path("loading"), r.path("loaded-", firm)))
	return took
}

// copyStore links the layers, which never change.
func (r *yearRun) copyStore(firm int) {
	from, to := r.path("loaded-", firm), r.path("store-", firm)
	if !exists(from) {
		r.keepLoaded(firm)
	}
	check(os.RemoveAll(to))
	check(os.Mkdir(to, 0o750))
	for _, file := range must(os.ReadDir(from)) {
		if old, copied := filepath.Join(from, file.Name()), filepath.Join(to, file.Name()); strings.HasPrefix(file.Name(), "pets.layer-") {
			check(os.Link(old, copied))
		} else {
			check(os.WriteFile(copied, must(os.ReadFile(old)), 0o600))
		}
	}
}

// firm gives a firm its store and its address, the first time.
func (r *yearRun) firm(firm int) *cluster {
	if r.firms[firm] == nil {
		r.copyStore(firm)
		r.firms[firm] = r.lab.asking(unstarted(), "staff")
	}
	return r.firms[firm]
}

// serve starts a firm's server with some partners, again if it runs, and returns how long it took to be ready.
func (r *yearRun) serve(firm int, partners ...int) time.Duration {
	c := r.firm(firm)
	s := c.servers[0]
	s.args = []string{
		"serve", "--log-level=error", "--name", firmNames[firm], "--listen", strings.TrimPrefix(s.url, "http://"),
		"--store", cmp.Or(r.stores[firm], r.path("store-", firm)), "--access", r.accessFile(firm, partners),
	}
	if firm == maker {
		s.args = append(s.args, "--max-memory=1GiB")
	}
	for _, partner := range partners {
		s.args = append(s.args, "--partner", firmNames[partner]+"="+r.firm(partner).servers[0].url, "--peer-token", firmNames[partner]+"="+firmNames[firm])
	}
	if s.stop != nil {
		s.stop()
	}
	return timed(func() {
		c.launch(s)
		r.lab.await("the readiness of "+firmNames[firm], func() bool {
			response, err := c.client.Get(s.url + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
		})
	})
}

// staff returns the maker's server, which it starts alone unless it runs.
func (r *yearRun) staff() *cluster {
	if r.firm(maker).servers[0].stop == nil {
		var partners []int
		if r.lab.year.roles { // the maker's own recall of a lot that it bought asks its supplier
			partners = []int{supplier}
			r.serve(supplier, maker)
		}
		r.note("from the first start after a load until `/readyz` is 200", r.serve(maker, partners...))
		time.Sleep(3 * time.Second) // for what it saves then
	}
	return r.firms[maker]
}

// link starts the partners' servers, and the maker's again as one of three. It returns how long that one took.
func (r *yearRun) link() time.Duration {
	r.staff()
	r.serve(supplier, maker)
	r.serve(shops, maker)
	r.isLinked = true
	return r.serve(maker, supplier, shops)
}

// hasWhole reports whether a list of nodes is complete, and no shorter than it must be.
func (c *cluster) hasWhole(target string, least int) bool {
	response, err := c.client.Get(c.servers[0].url + target)
	check(err)
	defer response.Body.Close()
	return bytes.Count(must(io.ReadAll(response.Body)), []byte("\n")) >= least && response.Trailer.Get(api.TrailerComplete) == "true"
}

func ownMemory(pid int) (bytes int) {
	found := regexp.MustCompile(`RssAnon:\s*(\d+) kB`).FindSubmatch(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))))
	return must(strconv.Atoi(string(found[1]))) << 10
}
