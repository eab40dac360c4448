package type1_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const onlyType1 = "%% types other than recursive mermaid is not implemented"

// double has the habits of the first implementation. It walks path by path and
// depth first, pastes in what other servers answer, and never sees a caller leave.
type double struct {
	t       *testing.T
	triples []rdf.Triple

	mu           sync.Mutex
	network      nettest.Network
	received     []string // "type ttl payload"
	atWork, peak int      // packets that could be using its cache
	open         int      // packets, with those that wait for another server
	pause        func()   // if set, it is called at each packet
}

// startMixed starts a network in which the named servers are doubles.
func startMixed(t *testing.T, data nettest.Data, names ...string) (nettest.Network, *double) {
	doubles := map[string]*double{}
	for _, name := range names {
		doubles[name] = &double{t: t, triples: data[name]}
	}
	network := nettest.Start(t, data, nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		if doubles[name] != nil {
			return doubles[name]
		}
		return server
	}})
	for _, d := range doubles {
		d.locked(func() { d.network = network })
	}
	return network, doubles[names[0]]
}

func (d *double) locked(do func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	do()
}

func (d *double) work(change int) {
	d.locked(func() {
		d.atWork += change
		d.peak = max(d.peak, d.atWork)
	})
}

// packets lists those of type 1 so far, once none is open.
func (d *double) packets() (packets []string) {
	nettest.Eventually(d.t, "the double is idle", func() (idle bool) {
		d.locked(func() { idle, packets = d.open == 0, slices.Clone(d.received) })
		return idle
	})
	return slices.DeleteFunc(packets, func(packet string) bool { return packet[0] != '1' })
}

func (d *double) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	packet, _ := io.ReadAll(r.Body)
	header, payload, err := wire.SplitPacket(string(packet))
	if header.Type != wire.TypeMermaid {
		payload = ""
	}
	var pause func()
	d.locked(func() {
		d.received, pause = append(d.received, fmt.Sprintf("%d %d %s", header.Type, header.TTL, payload)), d.pause
		d.open++
	})
	defer d.locked(func() { d.open-- })
	w.Header().Set("Content-Type", "text/plain")
	switch {
	case err != nil:
		_, _ = io.WriteString(w, "%% Bad magic")
	case header.Type != wire.TypeMermaid:
		_, _ = io.WriteString(w, onlyType1)
	default:
		d.work(+1)
		defer d.work(-1)
		if pause != nil {
			pause()
		}
		d.answer(w, header, payload)
	}
}

func (d *double) answer(out io.Writer, header wire.Header, payload string) {
	parts := strings.Split(strings.Join(strings.Fields(strings.ReplaceAll(payload, "*/", "*")), ""), ";")
	w := doubleWalk{double: d, out: out, query: parts[0], header: header}
	grow(w.query, nil, &w.leaves)
	node, leaf := w.leaves[0].name, 0
	if len(parts) == 3 {
		node = parts[1]
		leaf, _ = strconv.Atoi(parts[2])
	}
	w.from(node, leaf, int(header.TTL))
}

// branch is a part of a path, as the first implementation reads it.
type branch struct {
	operator byte // 0 for a leaf
	name     string
	number   int
	parent   *branch
	children []*branch
}

// grow knows no precedence: at the first change of operator, all the rest is one operand.
func grow(text string, parent *branch, leaves *[]*branch) *branch {
	b := &branch{parent: parent}
	depth, from := 0, 0
	for i, c := range []byte(text) {
		if depth += strings.Count(string(c), "{") - strings.Count(string(c), "}"); depth > 0 || strings.IndexByte("/*|&^", c) < 0 {
			continue
		}
		if b.operator != 0 && b.operator != c {
			break
		}
		b.operator, b.children, from = c, append(b.children, grow(text[from:i], b, leaves)), i+1
	}
	switch {
	case b.operator != 0:
		b.children = append(b.children, grow(text[from:], b, leaves))
	case strings.HasPrefix(text, "{"):
		return grow(text[1:len(text)-1], parent, leaves)
	default: // with no name after a last *, so that nothing gets past it
		b.name, b.number, *leaves = text, len(*leaves), append(*leaves, b)
	}
	return b
}

// first lists the leaves that a branch begins with, at a node that has some predicates.
func (b *branch) first(has []string) (leaves []*branch) {
	switch b.operator {
	case 0:
		return []*branch{b}
	case '/':
		return b.children[0].first(has)
	}
	for _, child := range b.children { // so ^ takes both branches when both are there
		leaves = append(leaves, child.first(has)...)
	}
	if b.operator == '&' && slices.ContainsFunc(leaves, func(leaf *branch) bool { return !slices.Contains(has, leaf.name) }) {
		return nil
	}
	return leaves
}

func (b *branch) next(has []string) []*branch {
	if b.parent == nil {
		return nil
	}
	siblings := b.parent.children
	switch at := slices.Index(siblings, b); {
	case at < len(siblings)-1 && b.parent.operator == '/':
		return siblings[at+1].first(has)
	case at < len(siblings)-1 && b.parent.operator == '*':
		return b.parent.first(has)
	default:
		return b.parent.next(has)
	}
}

type doubleWalk struct {
	*double
	out    io.Writer
	query  string
	header wire.Header
	leaves []*branch
}

func bare(term rdf.Term) string {
	if prefix, local, ok := rdf.BuiltinPrefixes().Shortener().Split(term); ok {
		return prefix + ":" + local
	}
	return term.Value()
}

// Its database is sent a node as it is spelt, which only these can stand.
var readable = regexp.MustCompile(`^((rdfs?|owl|nodeOntology|minecraft):[\w-]+|[\d.]+|true|false)$`)

// rows returns a node's first 100 predicates and objects, as far as a comma lets it.
func (w *doubleWalk) rows(node string) (predicates, objects []string) {
	for _, triple := range w.triples {
		if bare(triple.S) != node {
			continue
		}
		if len(predicates) == 100 || strings.Contains(triple.O.Value(), ",") {
			break
		}
		predicates, objects = append(predicates, bare(triple.P)), append(objects, bare(triple.O))
	}
	return predicates, objects
}

func (w *doubleWalk) objects(node, predicate string) (found []string) {
	predicates, objects := w.rows(node)
	for i := range predicates {
		if predicates[i] == predicate {
			found = append(found, objects[i])
		}
	}
	return found
}

func (w *doubleWalk) fail(node, kind, label string) {
	fmt.Fprintf(w.out, "%s -->|%s err| %d@{ shape: braces, label: \"%s\nat %s\" }\n", node, kind, rand.Int64(), label, node)
}

// from looks for pointers only at the end of an edge, so never at the node that it is handed.
func (w *doubleWalk) from(node string, leaf, ttl int) {
	if ttl == 0 {
		w.fail(node, "TTL", "Time to live expired")
		return
	}
	has, _ := w.rows(node)
	for _, next := range w.leaves[leaf].next(has) {
		for _, object := range w.objects(node, next.name) {
			switch servers := w.objects(object, bare(rdf.PointsToServer)); {
			case !readable.MatchString(object):
				w.fail(object, "FalseNode", "Error testing for falseNode")
			case servers == nil:
				fmt.Fprintf(w.out, "%s-->|%s|%s\n", node, next.name, object)
				w.from(object, next.number, ttl-1)
			default:
				fmt.Fprintf(w.out, "%s-.->|%s|%s\n", node, next.name, object)
				for _, server := range servers {
					w.handOver(w.objects(server, bare(rdf.HasIP))[0], object, next.number, ttl-1)
				}
			}
		}
	}
}

func (w *doubleWalk) handOver(address, node string, leaf, ttl int) {
	w.work(-1)
	defer w.work(+1)
	header := w.header
	header.TTL = uint16(ttl)
	var home *nettest.Server
	w.locked(func() { home = w.network[address] })
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	packet := fmt.Appendf(header.Append(nil), "%s;%s;%d", w.query, node, leaf)
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, home.URL+wire.Route, bytes.NewReader(packet))
	response, err := home.Client().Do(request)
	if err != nil {
		w.fail(node, "Network", "Could not send this to "+address)
		return
	}
	defer response.Body.Close()
	_, _ = io.Copy(w.out, response.Body)
}
