package report

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"pets/internal/query"
	"pets/internal/query/report/purls"
	"pets/internal/rdf"
)

// Kind is the question that a report answers.
type Kind string

// The kinds of report, named as their commands and routes are.
const (
	Trace  Kind = "trace"
	Recall Kind = "recall"
)

// Listing is one of a report's tables.
type Listing string

// The listings.
const (
	ByThing    Listing = "thing"
	ByShipment Listing = "shipment"
	ByBalance  Listing = "balance"
)

// Request is what someone asks for, as they typed it.
type Request struct {
	Kind   Kind
	Things []string
	Along  string
	// Show holds the paths of the columns; one entry may hold several, with commas.
	Show              []string
	Sum               string
	SumIncludesInputs bool
	// Versions narrows the packages of a recall, and Top its rows to the things that nothing holds.
	Versions string
	Top      bool
	// Feeds names those of the asked server that tell of each row.
	Feeds bool
	// From and To are days, both included, that choose the starts. AnyTime follows every link, whenever it held.
	From, To string
	AnyTime  bool
	// By is what the tree and CSV have a line for; without it, each thing.
	By Listing
	// ForFDA has the facts fetched that only the format FSMA204 shows.
	ForFDA bool
	// Nodes, unless nil, are what Things stand for, and spare the search. KnownGaps are those that the asker knows of.
	Nodes     []rdf.Term
	KnownGaps []Gap
	// WereDelivered is set for things of a supplier's notice, which no other supplier is asked about.
	WereDelivered bool
	// Prefixes outrank the server's.
	Prefixes rdf.Prefixes
}

// Check finds what is wrong with a request, whatever the data.
func (r Request) Check() error {
	switch {
	case len(r.Things) == 0 || slices.ContainsFunc(r.Things, isBlank):
		return fmt.Errorf("name the thing to %s: a name, a bar code's text or a label", r.Kind)
	case r.Kind == Trace && len(r.Things) > 1:
		return fmt.Errorf("a trace is of one thing, not %d; a label with spaces goes in quotes", len(r.Things))
	case r.Kind == Recall && r.Sum != "":
		return errors.New("a recall has no totals to sum; a trace has")
	case r.SumIncludesInputs && r.Sum == "":
		return errors.New("sum-includes-inputs needs a property to sum")
	case r.Kind == Trace && (r.Versions != "" || r.Top):
		return errors.New("versions and top narrow a recall, not a trace")
	case !slices.Contains([]Listing{"", ByThing, ByShipment, ByBalance}, r.By):
		return fmt.Errorf("a report is by thing, shipment or balance, not %.20q", r.By)
	case r.Kind == Trace && r.By == ByBalance:
		return errors.New("a trace has no balance; a recall has")
	default:
		_, err := purls.ParseRange(r.Versions)
		return cmp.Or(err, r.checkDays())
	}
}

// narrowings say what a report was asked to leave out.
func (r Request) narrowings() (texts []string) {
	if r.Versions != "" {
		texts = append(texts, "versions "+r.Versions)
	}
	if r.hasDays() {
		texts = append(texts, "what there was "+r.daysInWords())
	}
	if r.Top {
		texts = append(texts, "what nothing else holds")
	}
	return texts
}

func (r Request) isByThing() bool { return r.By == "" || r.By == ByThing }

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// Parameters spells a request for its route.
func (r Request) Parameters() url.Values {
	parameters := url.Values{"thing": r.Things, "show": r.Show, "along": {r.Along}, "sum": {r.Sum}}
	parameters.Set("sum-includes-inputs", strconv.FormatBool(r.SumIncludesInputs))
	if r.Feeds {
		parameters.Set("feeds", "true")
	}
	if r.Versions != "" || r.Top {
		parameters["versions"], parameters["top"] = []string{r.Versions}, []string{strconv.FormatBool(r.Top)}
	}
	for name, text := range map[string]string{"from": r.From, "to": r.To, "by": string(r.By), "any-time": map[bool]string{true: "true"}[r.AnyTime]} {
		if text != "" {
			parameters.Set(name, text)
		}
	}
	for name, namespace := range r.Prefixes {
		parameters.Add("prefix", name+"="+namespace)
	}
	return parameters
}

// ParseRequest undoes Parameters, and checks the result.
func ParseRequest(kind Kind, parameters url.Values) (r Request, err error) {
	r = Request{
		Kind: kind, Things: parameters["thing"], Show: parameters["show"],
		Along: parameters.Get("along"), Sum: parameters.Get("sum"), Versions: strings.TrimSpace(parameters.Get("versions")), Prefixes: rdf.Prefixes{},
		From: strings.TrimSpace(parameters.Get("from")), To: strings.TrimSpace(parameters.Get("to")), By: Listing(parameters.Get("by")),
	}
	for name, flag := range map[string]*bool{"sum-includes-inputs": &r.SumIncludesInputs, "sum_includes_inputs": &r.SumIncludesInputs, "top": &r.Top, "feeds": &r.Feeds, "any-time": &r.AnyTime} {
		if parameters.Has(name) {
			if *flag, err = query.ParseSwitch(parameters, name); err != nil {
				return r, err
			}
		}
	}
	for _, pair := range parameters["prefix"] {
		name, namespace, _ := strings.Cut(pair, "=")
		if !rdf.IsPrefix(name) || namespace == "" {
			return r, fmt.Errorf("a prefix has the form p=IRI, not %.40q", pair)
		}
		r.Prefixes[name] = namespace
	}
	return r, r.Check()
}

// columnNames lists each path of Show once. A heading may have a comma.
func (r Request) columnNames(isHeading func(string) bool) (names []string) {
	for _, list := range r.Show {
		parts := splitAtCommas(list)
		if len(parts) > 1 && isHeading(list) {
			parts = []string{list}
		}
		for _, name := range parts {
			if name = strings.TrimSpace(name); name != "" && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// splitAtCommas leaves alone the commas in a filter, an IRI or an escape.
func splitAtCommas(list string) (parts []string) {
	var closers []byte
	from := 0
	for i := 0; i < len(list); i++ {
		var awaited byte
		if len(closers) > 0 {
			awaited = closers[len(closers)-1]
		}
		switch c := list[i]; {
		case c == '\\':
			i++
		case awaited != 0 && c == awaited:
			closers = closers[:len(closers)-1]
		case awaited == ']' && (c == '"' || c == '\''):
			closers = append(closers, c)
		case awaited != 0:
		case c == '[':
			closers = append(closers, ']')
		case c == '<':
			closers = append(closers, '>')
		case c == ',':
			parts, from = append(parts, list[from:i]), i+1
		}
	}
	return append(parts, list[from:])
}
