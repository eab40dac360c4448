package simulator

import (
	"math/rand/v2"
	"strings"
	"time"
)

// Style is how a system spells its exports.
type Style struct {
	// Language gives the headings, the words, the order of dates and the marks in numbers.
	Language string
	// Workbook has a sheet for each log, with real numbers and dates, in place of CSV files.
	Workbook bool
	// Times has the time of day too. ISO spells dates with the year first.
	Times, ISO bool
	// Grouped has marks between thousands, and always three decimals.
	Grouped bool
	// Signed makes the stock movements negative where goods leave. Minus spells a negative number, such as "(%s)".
	Signed bool
	Minus  string
	// NewestFirst is the order of the rows.
	NewestFirst bool
}

// AnyLayout returns one at random.
func AnyLayout(random *rand.Rand) Layout {
	either := func() bool { return random.IntN(2) == 0 }
	return Layout{OneTable: either(), OwnCodes: either(), Style: Style{
		Language: []string{"en", "de", "fr"}[random.IntN(3)], Workbook: random.IntN(3) == 0, Times: either(), ISO: random.IntN(4) == 0, Grouped: either(),
		Signed: either(), Minus: []string{"-%s", "%s-", "(%s)"}[random.IntN(3)], NewestFirst: either(),
	}}
}

type language struct {
	separator                rune
	decimal, thousands       string
	dates, dateForm, dayTime string
	units                    map[Unit]string
	headings, types          map[string]string
}

func (s Style) words() language { return languages[s.Language] }

// paired reads texts that are parted by bars, in the order of some keys.
func paired(keys, texts string) map[string]string {
	pairs, values := map[string]string{}, strings.Split(texts, "|")
	for i, key := range strings.Fields(keys) {
		pairs[key] = values[i]
	}
	return pairs
}

const (
	roles = "date type order document product gtin lot serial quantity unit party party-lot " +
		"input-product input-gtin input-lot input-serial input-quantity input-unit from to"
	meanings = "received sent-back used made shipped shipped-reversal returned scrapped counted emptied"
)

var languages = map[string]language{
	"en": {
		',', ".", ",", "mdy", "1/2/2006", " 3:04 PM", map[Unit]string{Kilograms: "kg", Cases: "CS", Pieces: "EA"},
		paired(roles, "Posting Date|Movement Type|Work Order|Document Number|Item|GTIN|Lot Number|Serial Number|Quantity|UoM|Name|Vendor Lot|"+
			"Component|Component GTIN|Component Lot|Component Serial|Consumed|Component UoM|From Bin|To Bin"),
		paired(meanings, "101|122|261|131|601|602|651|551|Count|Clean-out"),
	},
	"de": {
		';', ",", ".", "dmy", "02.01.2006", " 15:04:05", map[Unit]string{Kilograms: "KG", Cases: "cs", Pieces: "pcs"},
		paired(roles, "Buchungsdatum|Bewegungsart|Auftrag|Beleg|Material|EAN/UPC|Charge|Seriennummer|Menge|ME|Geschäftspartner|Lieferantencharge|"+
			"Komponente|EAN der Komponente|Komponentencharge|Seriennr. Komponente|Entnahmemenge|ME Komponente|Von|Nach"),
		paired(meanings, "Wareneingang|Rücklieferung|Verbrauch|Zugang Fertigung|Warenausgang|Storno Warenausgang|Retoure|Verschrottung|Zählung|Reinigung"),
	},
	"fr": {
		'\t', ",", "\u202f", "dmy", "02/01/2006", " 15:04", map[Unit]string{Kilograms: "Kg", Cases: "cs", Pieces: ""},
		paired(roles, "Date d'effet|Opération|Ordre de fabrication|Référence|Article|Code-barres|N° de lot|N° de série|Quantité|Unité|Tiers|Lot fournisseur|"+
			"Composant|Code-barres du composant|Lot du composant|Série du composant|Qté consommée|Unité du composant|De|Vers"),
		paired(meanings, "Réception|Retour fournisseur|Consommation|Fabrication|Expédition|Expédition annulée|Retour client|Rebut|Inventaire|Nettoyage"),
	},
}

func (s Style) spellAmount(amount Amount) string {
	if amount < 0 {
		return strings.Replace(s.Minus, "%s", s.spellAmount(-amount), 1)
	}
	if !s.Grouped {
		return strings.Replace(amount.String(), ".", s.words().decimal, 1)
	}
	whole, decimals, _ := strings.Cut(amount.Rat().FloatString(3), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + s.words().thousands + whole[i:]
	}
	return whole + s.words().decimal + decimals
}

func (s Style) spellTime(moment time.Time) string {
	date, dayTime := s.words().dateForm, s.words().dayTime
	if s.ISO {
		date, dayTime = time.DateOnly, " "+time.TimeOnly
	}
	if s.Times {
		date += dayTime
	}
	return moment.Format(date)
}
