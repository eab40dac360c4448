package rdfxml

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
)

var (
	inText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	inAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonicalXML returns the rest of the open element as Exclusive Canonical XML, with comments.
func canonicalXML(s *scanner) string {
	var out strings.Builder
	shown := bindings{"xml": {namespaceXML}}
	var declared [][]string // by each open element
	for {
		switch token := s.next().(type) {
		case nil:
			return ""
		case *element:
			declared = append(declared, writeStartTag(&out, token, shown))
		case xml.EndElement:
			if len(declared) == 0 {
				return out.String()
			}
			shown.release(declared[len(declared)-1])
			declared = declared[:len(declared)-1]
			fmt.Fprintf(&out, "</%s>", spell(token.Name))
		case xml.CharData:
			out.WriteString(inText.Replace(string(token)))
		case xml.Comment:
			fmt.Fprintf(&out, "<!--%s-->", strings.ToValidUTF8(string(token), "\uFFFD"))
		case xml.ProcInst:
			fmt.Fprintf(&out, "<?%s?>", strings.TrimSpace(token.Target+" "+strings.ToValidUTF8(string(token.Inst), "\uFFFD")))
		}
	}
}

// writeStartTag declares, and returns, the prefixes that the tag uses and no outer one has shown.
func writeStartTag(out *strings.Builder, e *element, shown bindings) (declared []string) {
	use := func(n name) {
		if shown.lookUp(n.written.Space) != n.namespace {
			shown.bind(n.written.Space, n.namespace)
			declared = append(declared, n.written.Space)
		}
	}
	use(e.name)
	for _, a := range e.attributes {
		if a.written.Space != "" {
			use(a.name)
		}
	}
	slices.Sort(declared)
	slices.SortFunc(e.attributes, func(a, b attribute) int {
		return cmp.Or(cmp.Compare(a.namespace, b.namespace), cmp.Compare(a.written.Local, b.written.Local))
	})
	out.WriteString("<" + spell(e.written))
	for _, prefix := range declared {
		fmt.Fprintf(out, ` %s="%s"`, strings.TrimSuffix("xmlns:"+prefix, ":"), inAttribute.Replace(shown.lookUp(prefix)))
	}
	for _, a := range e.attributes {
		fmt.Fprintf(out, ` %s="%s"`, spell(a.written), inAttribute.Replace(a.value))
	}
	out.WriteString(">")
	return declared
}
