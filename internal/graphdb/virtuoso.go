package graphdb

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"pets/internal/rdf"
)

// Virtuoso keeps many literals by value. It prints some of them short, and does
// not find some again by what it printed.

const (
	xsdFloat         rdf.Term = "<" + rdf.NamespaceXSD + "float>"
	xmlLiteral       rdf.Term = "<" + rdf.NamespaceRDF + "XMLLiteral>"
	virtuosoGeometry rdf.Term = "<http://www.openlinksw.com/schemas/virtrdf#Geometry>"
)

// exactColumns give the figures of ?o that Virtuoso rounds away: STR has 16, and
// a double may need 17.
const exactColumns = "(STR(?o) AS ?exact) (IF(isNumeric(?o) && DATATYPE(?o) = " + string(rdf.XSDDouble) +
	", ?o - " + string(rdf.XSDDouble) + "(STR(?o)), 0) AS ?rest)"

// virtuososLiteral is a type from a draft of the format, which only Virtuoso uses.
const virtuososLiteral = "typed-literal"

func (b binding) isVirtuosos() bool { return b.Type == virtuososLiteral }

// isDuration reports a datatype that Virtuoso keeps as a number of months or seconds.
func isDuration(datatype string) bool {
	name, inXSD := strings.CutPrefix(datatype, rdf.NamespaceXSD)
	return inXSD && (name == "duration" || name == "dayTimeDuration" || name == "yearMonthDuration")
}

// mayBeRounded reports an ?o that was printed to six figures.
func (r row) mayBeRounded() bool { return r.O.isVirtuosos() && isRoundedByVirtuoso(r.O.Datatype) }

func isRoundedByVirtuoso(datatype string) bool {
	return datatype == rdf.NamespaceXSD+"double" || datatype == rdf.NamespaceXSD+"float" || isDuration(datatype)
}

// unrounded returns the text of ?o with all its figures.
func (r row) unrounded() string {
	printed, err := strconv.ParseFloat(r.O.Value, 64)
	exact, _ := strconv.ParseFloat(r.Exact.Value, 64)
	rest, _ := strconv.ParseFloat(r.Rest.Value, 64)
	switch {
	case err != nil, r.Exact.Value == "", math.IsInf(printed, 0), math.IsNaN(printed):
		return r.O.Value
	case math.IsInf(exact, 0): // the largest double rounds up
		return strconv.FormatFloat(math.Copysign(math.MaxFloat64, printed), 'g', -1, 64)
	case r.O.Datatype == xsdFloat.Value() && float32(printed) != float32(exact):
		return strconv.FormatFloat(exact, 'g', -1, 32)
	case r.O.Datatype == xsdFloat.Value(), printed == exact+rest:
		return r.O.Value
	case rest == 0:
		return r.Exact.Value
	default:
		return strconv.FormatFloat(exact+rest, 'g', -1, 64)
	}
}

// roundedDecimal may stand for a longer one: Virtuoso prints 15 places, less any
// zeros at their end.
var roundedDecimal = regexp.MustCompile(`\.\d{12,15}$`)

// eludesVirtuoso reports a literal that Virtuoso finds only by its text.
func eludesVirtuoso(literal rdf.Term) bool {
	switch datatype, value := literal.Datatype(), literal.Value(); datatype {
	case rdf.XSDDouble, xsdFloat:
		return value == "NaN" || strings.HasSuffix(value, "INF")
	case rdf.XSDDecimal:
		return roundedDecimal.MatchString(value)
	case rdf.XSDBoolean:
		return value != "true" && value != "false"
	default:
		return datatype == xmlLiteral || datatype == virtuosoGeometry || isDuration(datatype.Value())
	}
}

// laneOf keeps apart the doubles that Virtuoso would take for repeats in one
// VALUES list: those within three steps of their last bit, such as 0.3 and
// 0.30000000000000004. Every other term is in lane 0.
func laneOf(node rdf.Term) int {
	if node.Datatype() != rdf.XSDDouble {
		return 0
	}
	number, _ := strconv.ParseFloat(node.Value(), 64)
	return 1 + int(math.Float64bits(number)%4)
}

// spellAsDouble writes the double that equals a float. Virtuoso does not find
// every float by the float itself.
func spellAsDouble(float rdf.Term) string {
	number, err := strconv.ParseFloat(float.Value(), 32)
	if err != nil {
		return spell(float)
	}
	return spell(rdf.Typed(strconv.FormatFloat(number, 'e', -1, 64), rdf.XSDDouble))
}

// spellAsSTR writes the text that STR gives for a literal.
func spellAsSTR(literal rdf.Term) string {
	if number, err := strconv.ParseFloat(literal.Value(), 64); err == nil && isDuration(literal.Datatype().Value()) {
		return spellString(fmt.Sprintf("%.16g", number))
	}
	return spellValue(literal)
}
