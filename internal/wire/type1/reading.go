package type1

import (
	"fmt"
	"regexp"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

const operators = "/*|&^"

var (
	// ofItsLanguage matches a text that could have been written for the first implementation.
	ofItsLanguage = regexp.MustCompile(`^[\pL\pN\pM_:.%\s{}/*|&^-]+$`)
	nameInText    = regexp.MustCompile(`[^\s{}/*|&^]+`)

	symbols = map[evaltree.Op]string{evaltree.OpSequence: "/", evaltree.OpEither: "|", evaltree.OpAll: "&", evaltree.OpOne: "^"}
)

// ReadingWarning says how the first implementation reads a query, if that is
// not how it is read here. Otherwise it returns "".
func ReadingWarning(query string) string {
	if !ofItsLanguage.MatchString(query) {
		return ""
	}
	ours := inBraces(query)
	if ours == "" {
		return ""
	}
	theirs := inBraces(asItReads(strings.TrimSuffix(strings.ReplaceAll(strings.Join(strings.Fields(query), ""), "*/", "*"), "/")))
	if theirs == "" || theirs == ours {
		return ""
	}
	return fmt.Sprintf("this server reads the query as %s, and the first implementation as %s; add braces to say which you mean", ours, theirs)
}

// asItReads rewrites a path in our language. The first implementation splits at
// the first operator for as long as that repeats, and takes all the rest as one operand.
func asItReads(text string) string {
	var operator byte
	var operands []string
	for depth, i := 0, 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '{':
			depth++
		case c == '}':
			depth--
		case depth > 0 || strings.IndexByte(operators, c) < 0:
		case operator != 0 && c != operator:
			i = len(text)
		default:
			operator, operands = c, append(operands, asItReads(text[:i]))
			text, i = text[i+1:], -1
		}
	}
	switch {
	case operator == '*' && text == "":
		return "{" + strings.Join(operands, "|") + "}*"
	case operator == '*':
		return "{{" + strings.Join(operands, "|") + "}*/" + asItReads(text) + "}"
	case operator == '/': // with no braces, since the start may be here
		return strings.Join(append(operands, asItReads(text)), "/")
	case operator != 0:
		return "{" + strings.Join(append(operands, asItReads(text)), string(operator)) + "}"
	case strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}"):
		return "{" + asItReads(text[1:len(text)-1]) + "}"
	default:
		return text
	}
}

// inBraces spells a query so that no rule of precedence is needed. It returns ""
// for one that the two do not both take.
func inBraces(query string) string {
	path, err := evaltree.Parse(query, syntax.Options{Prefixes: rdf.BuiltinPrefixes(), InventPrefixes: true, MaxNesting: evaltree.MaxLeaves})
	names := nameInText.FindAllString(query, -1)
	if err != nil || len(names) != len(path.Steps) {
		return ""
	}
	shared := true
	var spell func(n *evaltree.Node, outer evaltree.Op) string
	spell = func(n *evaltree.Node, outer evaltree.Op) string {
		var operands []string
		for _, child := range n.Children {
			operands = append(operands, spell(child, n.Op))
		}
		switch {
		case operands == nil:
			return names[n.Leaf]
		case n.Op == evaltree.OpStar:
			if outer == evaltree.OpStar || outer > evaltree.OpSequence {
				return "{" + operands[0] + "*}"
			}
			return operands[0] + "*"
		case symbols[n.Op] == "":
			shared = false
		case n == path.Root:
			return strings.Join(operands, "/")
		}
		return "{" + strings.Join(operands, symbols[n.Op]) + "}"
	}
	if text := spell(path.Root, evaltree.OpStart); shared {
		return text
	}
	return ""
}
