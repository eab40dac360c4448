package main

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/testkit/testenv"
)

// fdaBook is a workbook that the command has written.
type fdaBook struct {
	*excelize.File
	t *testing.T
}

func openBook(t *testing.T, path string) fdaBook {
	t.Helper()
	file, err := excelize.OpenFile(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return fdaBook{file, t}
}

func bookOf(t *testing.T, args ...string) fdaBook {
	t.Helper()
	return openBook(t, writeFile(t, "fda.xlsx", outputOf(t, append(args, "--format", "fsma204")...)))
}

func (b fdaBook) rows(tab string) [][]string {
	b.t.Helper()
	rows, err := b.GetRows(tab)
	if err != nil {
		b.t.Fatal(err)
	}
	for i := range rows {
		rows[i] = append(rows[i], make([]string, max(len(rows[0])-len(rows[i]), 0))...)
	}
	return rows
}

// lines has some columns of a tab, given as in "A C-E".
func (b fdaBook) lines(tab, columns string) (lines []string) {
	b.t.Helper()
	for _, row := range b.rows(tab)[1:] {
		var cells []string
		for span := range strings.FieldsSeq(columns) {
			ends := strings.Split(span, "-")
			first, _ := excelize.ColumnNameToNumber(ends[0])
			last, _ := excelize.ColumnNameToNumber(ends[len(ends)-1])
			cells = append(cells, row[first-1:last]...)
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return lines
}

func (b fdaBook) shape() (tabs []string) {
	for _, tab := range b.GetSheetList() {
		if !slices.Contains([]string{"Gaps", "Notes", "About"}, tab) {
			tabs = append(tabs, fmt.Sprint(tab, " ", len(b.rows(tab)[0])))
		}
	}
	return tabs
}

// checkGaps holds the sheet to the cells: each that it lists is empty, and each empty one is listed unless it may be left out.
func (b fdaBook) checkGaps() {
	b.t.Helper()
	isListed := map[string]bool{}
	for _, gap := range b.rows("Gaps")[1:] {
		if gap[4] == "" {
			b.t.Errorf("no one should have %q", gap)
		}
		for span := range strings.FieldsSeq(strings.ReplaceAll(gap[1], ",", "")) {
			ends := strings.Split(span, "-")
			last, _ := strconv.Atoi(ends[len(ends)-1])
			for row, _ := strconv.Atoi(ends[0]); row <= last; row++ {
				isListed[fmt.Sprint(gap[0], row, gap[2])] = true
			}
		}
	}
	for _, shape := range b.shape() {
		tab := shape[:strings.LastIndex(shape, " ")]
		rows := b.rows(tab)
		for at, row := range rows[1:] {
			for i, heading := range rows[0] {
				isOptional := slices.ContainsFunc([]string{"applicable", "Country", "Source Reference", "Type2", "Number2", "quacultured", "If the Food"}, func(word string) bool {
					return strings.Contains(heading, word)
				})
				key := fmt.Sprint(tab, at+2, strings.TrimSuffix(heading, " (mm/dd/yyyy)"))
				if isEmpty := row[i] == "" || strings.HasPrefix(row[i], "(41"); isListed[key] != isEmpty && (isListed[key] || !isOptional) {
					b.t.Errorf("%s, row %d: %s is %q, and listed is %v", tab, at+2, heading, row[i], isListed[key])
				}
			}
		}
	}
}

// sameRecall compares the lots and deliveries of a recall with those that its workbook gives.
func sameRecall(t *testing.T, thing string, flags ...string) {
	t.Helper()
	asked := append([]string{"recall", thing}, flags...)
	again := []string{"recall", thing, "--data", bookOf(t, asked...).Path}
	if got, want := sortedCodes(t, again...), sortedCodes(t, asked...); got != want {
		t.Errorf("read again, %s has %s, not %s", thing, got, want)
	}
	const columns = "from,to,lot,quantity,unit,returned,date,document,received on,received as"
	deliveries := func(args []string) []string {
		return slices.Sorted(slices.Values(columnsOf(t, columns, append(args, "--by", "shipment")...)))
	}
	sameLines(t, deliveries(again), deliveries(asked)...)
}

const (
	logsOfChain = `dates: mdy
parties: {Nutco: 'https://nutco.example/', Harbor Foods: 'https://harbor.example/', Bistro: 'https://bistro.example/'}
logs:
  - {files: in.csv, kind: receipts, columns: {date: Day, product: Item, lot: Lot, quantity: Qty, unit: Unit, party: From, party-lot: Their lot, document: Paper, document-type: {value: Receipt}}}
  - {files: made.csv, kind: production, columns: {date: Day, product: Item, lot: Lot, quantity: Qty, unit: Unit, order: Order, document-type: {value: Work order},
      input-product: Input, input-lot: Input lot, input-quantity: Used, input-unit: Input unit}}
  - {files: out.csv, kind: shipments, columns: {date: Day, product: Item, lot: Lot, quantity: Qty, unit: Unit, party: To, party-place: Site, document: Paper, document-type: {value: Bill of lading}}}
  - {files: sites.csv, kind: parties, columns: {party: Name, place: Site, phone: Phone, address: Street, city: City, state: State, postal-code: ZIP}}
  - {files: items.csv, kind: products, columns: {product: Item, pack-size: Size, pack-style: Style}}
`
	inHeadings    = "Day,Item,Lot,Qty,Unit,From,Their lot,Paper\n"
	madeHeadings  = "Day,Item,Lot,Qty,Unit,Order,Input,Input lot,Used,Input unit\n"
	outHeadings   = "Day,Item,Lot,Qty,Unit,To,Site,Paper\n"
	sitesHeadings = "Name,Site,Phone,Street,City,State,ZIP\n"
)

// chainOfThree has each firm's address only in its own data.
func chainOfThree(t *testing.T) (folders []string) {
	return []string{
		folderOf(t, "logs.yaml", "firm: Nutco\nbase: https://nutco.example/\n"+logsOfChain,
			"made.csv", madeHeadings+"11/1/2026,N-1,0026,5000,kg,W1,Peanuts,P-7,5200,kg\n",
			"out.csv", outHeadings+"11/2/2026,N-1,0026,1000,kg,Harbor Foods,,0071\n",
			"sites.csv", sitesHeadings+"Nutco,,+1 229 555 0100,1 Mill Road,Albany,GA,31701\n", "items.csv", "Item,Size,Style\nN-1,20 kg,Pail\n"),
		folderOf(t, "logs.yaml", "firm: Harbor Foods\nbase: https://harbor.example/\n"+logsOfChain,
			"in.csv", inHeadings+"11/3/2026,Peanut butter,004721,1000,kg,Nutco,0026,0071\n11/3/2026,Eggs,004731,90,kg,Henny Farm,307,R2\n",
			"made.csv", madeHeadings+"11/5/2026,=Cookie(),C5,500,cs,M1,Peanut butter,004721,400,kg\n11/5/2026,=Cookie(),C5,500,cs,M1,Eggs,004731,80,kg\n",
			"out.csv", outHeadings+"11/6/2026,=Cookie(),C5,150,cs,Bistro,,IF-2\n11/7/2026,=Cookie(),C5,300,cs,FreshMart,Reno,IF-3\n11/8/2026,=Cookie(),C5,20,cs,FreshMart,Fresno,IF-4\n",
			"sites.csv", sitesHeadings+"Harbor Foods,,+1 207 555 0101,2 Dock Street,Portland,ME,04101\nFreshMart,,+1 775 555 0102,3 Head Office Way,Boise,ID,83701\nFreshMart,Reno,,4 Depot Lane,Reno,NV,89501\n",
			"items.csv", "Item,Size,Style\n=Cookie(),24 x 50 g,Case\n"),
		folderOf(t, "logs.yaml", "firm: Bistro\nbase: https://bistro.example/\n"+logsOfChain,
			"in.csv", inHeadings+"11/7/2026,Cookies,C5,148,cs,Harbor Foods,C5,IF-2\n",
			"made.csv", madeHeadings+"11/9/2026,Sundae,S9,60,each,K1,Cookies,C5,5,cs\n",
			"sites.csv", sitesHeadings+"Bistro,,+1 617 555 0103,5 Elm Street,Boston,MA,02108\n"),
	}
}

const (
	atNutco  = "Nutco|+1 229 555 0100|1 Mill Road|Albany|GA|31701"
	atHarbor = "Harbor Foods|+1 207 555 0101|2 Dock Street|Portland|ME|04101"
	atBistro = "Bistro|+1 617 555 0103|5 Elm Street|Boston|MA|02108"
)

func TestFDAsWorkbookOfThreeFirms(t *testing.T) {
	urls := servePartners(t, chainOfThree(t), func(a, b int) bool { return a == 1 || b == 1 })
	whole := bookOf(t, "recall", "P-7", "--server", urls[0])
	for name, book := range map[string]fdaBook{"written": whole, "read and written again": bookOf(t, "recall", "P-7", "--data", whole.Path)} {
		t.Run(name, func(t *testing.T) {
			book.t = t
			sameLines(t, book.shape(), "Shipping 36", "Receiving 36", "Transformation 31")
			sameLines(t, book.lines("Shipping", "A-D H-O X AG-AJ"),
				"0026|1000|kg|N-1|20 kg|Pail|"+atHarbor+"|11/02/2026|Bill of lading|0071||",
				"C5|150|cs|=Cookie()|24 x 50 g|Case|"+atBistro+"|11/06/2026|Bill of lading|IF-2||",
				"C5|300|cs|=Cookie()|24 x 50 g|Case|FreshMart|+1 775 555 0102|4 Depot Lane|Reno|NV|89501|11/07/2026|Bill of lading|IF-3||",
				"C5|20|cs|=Cookie()|24 x 50 g|Case|FreshMart|+1 775 555 0102|||||11/08/2026|Bill of lading|IF-4||")
			sameLines(t, book.lines("Receiving", "A-D H J Q X-AD AI-AJ"),
				"0026|1000|kg|Peanut butter|20 kg|Nutco|Harbor Foods|11/03/2026|"+atNutco+"|Internal lot code|004721",
				"C5|148|cs|Cookies|24 x 50 g|Harbor Foods|Bistro|11/07/2026|"+atHarbor+"||")
			sameLines(t, book.lines("Transformation", "A H J-P S Z AB-AC"),
				"P-7|5200|0026|"+atNutco+"|11/01/2026|5000|Work order|W1",
				"307|80|C5|"+atHarbor+"|11/05/2026|500|Work order|M1",
				"0026|400|C5|"+atHarbor+"|11/05/2026|500|Work order|M1",
				"C5|5|S9|"+atBistro+"|11/09/2026|60|Work order|K1")
			book.checkGaps()
		})
	}
	sameLines(t, slices.DeleteFunc(whole.lines("Gaps", "A C-E"), func(line string) bool { return !strings.Contains(line, "whole record") }),
		"Receiving|the whole record|=Cookie(), lot C5|FreshMart", "Receiving|the whole record|=Cookie(), lot C5|FreshMart")
	sameRecall(t, "P-7", "--server", urls[0])

	// This recall does not lead to Nutco, whose server alone knows where the lot was made.
	sameLines(t, bookOf(t, "recall", "004721", "--server", urls[1]).lines("Receiving", "A Y-AD"), "0026|"+atNutco, "C5|"+atHarbor)
	sameRecall(t, "004721", "--server", urls[1])

	traced := bookOf(t, "trace", "S9", "--server", urls[2])
	sameLines(t, traced.lines("Receiving", "A Y"), "0026|Nutco", "307|", "C5|Harbor Foods")
	if want := "Location Description for the Traceability Lot Code Source - City|Eggs, lot 004731|Henny Farm"; !slices.Contains(traced.lines("Gaps", "C-E"), want) {
		t.Errorf("no gap is %s", want)
	}
	traced.checkGaps()

	response, err := http.Get(urls[2] + "/api/trace?thing=S9&format=fsma204")
	if err != nil {
		t.Fatal(err)
	}
	if response.Body.Close(); response.Header.Get("Content-Disposition") != "attachment; filename=trace-S9-fsma204.xlsx" {
		t.Error(response.Header)
	}
}

func TestLibreOfficeKeepsTheCellsOfFDAsWorkbook(t *testing.T) {
	soffice, folders, dir := testenv.Program(t, "soffice"), chainOfThree(t), t.TempDir()
	book := bookOf(t, "recall", "P-7", "--data", folders[0], "--data", folders[1], "--data", folders[2])
	if said, err := exec.CommandContext(t.Context(), soffice, "-env:UserInstallation=file://"+dir+"/profile", "--headless", "--convert-to", "xlsx", "--outdir", dir, book.Path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	saved := openBook(t, filepath.Join(dir, filepath.Base(book.Path)))
	for tab, columns := range map[string]string{"Shipping": "A-AJ", "Receiving": "A-AJ", "Transformation": "A-AE", "Gaps": "A-F"} {
		sameLines(t, saved.lines(tab, columns), book.lines(tab, columns)...)
	}
	if formula, err := saved.GetCellFormula("Shipping", "D3"); formula != "" || err != nil || saved.lines("Shipping", "D")[1] != "=Cookie()" {
		t.Errorf("the name became the formula %q: %v", formula, err)
	}
	sameLines(t, []string{sortedCodes(t, "recall", "P-7", "--data", saved.Path)}, "0026 004721 C5 C5 P-7 S9")
}

func TestFDAsWorkbookSaysThatItIsIncomplete(t *testing.T) {
	down := unusedAddresses(t, 1)[0]
	url := serveInBackground(t, "--data", chainOfThree(t)[1], "--partner", "nutco=http://"+down)
	status, content, _ := pets(t, "trace", "C5", "--server", url, "--format", "fsma204")
	book := openBook(t, writeFile(t, "fda.xlsx", content))
	if opensOn := book.GetSheetName(book.GetActiveSheetIndex()); status != exitIncomplete || opensOn != "About" || book.lines("Gaps", "C E")[0] != "THIS REPORT IS INCOMPLETE|nutco" {
		t.Errorf("status %d, opens on %s, with the gaps %q", status, opensOn, book.lines("Gaps", "C E"))
	}
	book.checkGaps()
	if _, _, stderr := pets(t, "triples", "--base", firm, "--data", book.Path); !strings.Contains(stderr, `sheet "About"`) {
		t.Errorf("it is read with no warning: %s", stderr)
	}
}

func TestFDAsWorkbookOfABakeryGivesItsRecalls(t *testing.T) {
	for _, lot := range []string{"0000004721", "0000004722", "0000004731", "307", "C1110"} {
		sameRecall(t, lot, "--data", harborLogs)
	}
	for lot, want := range map[string]string{"0000004711": "C1105 C1110 C1113 S1116", "0000004712": "C1110 C1113 S1116", "0000004713": "C1123"} {
		book := bookOf(t, "recall", lot, "--data", harborLogs)
		sameLines(t, []string{sortedCodes(t, "recall", lot, "--data", book.Path)}, lot+" "+want)
		book.checkGaps()
	}
	sameLines(t, bookOf(t, "trace", "S1116", "--data", harborLogs).lines("Transformation", "A-B H AE"), "|Salt|12|", "2611A|Wheat flour||0000004711", "2611B|Wheat flour||0000004712")
}

func TestFDAsWorkbookOfProduceAndFish(t *testing.T) {
	const crop, packed = "(01)00860009999923(10)ABC1234", "(01)10860009999920(10)ABC1234"
	var master strings.Builder
	for gln, name := range map[string]string{"414/0860009999060": "Farm", "417/0860009999060": "Farm", "414/0860009999992": "Packer", "01/00860009999923": "Romaine"} {
		fmt.Fprintf(&master, "<https://id.gs1.org/%s> <http://www.w3.org/2000/01/rdf-schema#label> %q ; <urn:epcglobal:cbv:mda:city> \"%[2]s City\" .\n", gln, name)
	}
	folders := []string{folderOf(t, "master.ttl", master.String()), t.TempDir(), t.TempDir()}
	for i, name := range []string{"initial-packing", "transformation", "first-land-based-receiver"} {
		text, err := os.ReadFile(testenv.Samples(t, "fsma-eudr/"+name+"-cte.jsonld"))
		if err != nil || os.WriteFile(filepath.Join(folders[i], "events.jsonld"), text, 0o600) != nil {
			t.Fatal(err)
		}
	}
	asked := []string{"recall", crop, "(01)00860009997004(10)SWF-2026-0223"}
	first := bookOf(t, append(asked, "--server", servePartners(t, folders, func(int, int) bool { return true })[1])...)
	for name, book := range map[string]fdaBook{"written": first, "read and written again": bookOf(t, append(asked, "--data", first.Path)...)} {
		t.Run(name, func(t *testing.T) {
			book.t = t
			sameLines(t, book.shape(), "Harvesting 25", "Cooling 30", "Initial Packing 47", "First Land-Based Receiving 26", "Shipping 36", "Receiving 36", "Transformation 31")
			sameLines(t, book.lines("Harvesting", "A H J L O U Y"), "Packer|Romaine|25000|Farm|Farm City|04/17/2026|"+crop)
			sameLines(t, book.lines("Cooling", "H J L S T"), "Romaine|25000|Packer|04/17/2026|Farm")
			sameLines(t, book.lines("Initial Packing", "A C D F O Q R Y Z AG AI AL AQ-AS"),
				"Romaine|04/17/2026|25000|Farm|Farm|04/17/2026|Packer|04/17/2026|"+packed+"|500|Packer|Packer City|04/18/2026|Production Order|PACK-20260418-042")
			sameLines(t, book.lines("First Land-Based Receiving", "B I K-M V"), "SWORDFISH|1000|02/16/2026|02/18/2026|21.4R; 27.14.a|02/23/2026")
			sameLines(t, book.lines("Transformation", "A H Z"), "(01)10860009998022(10)DEF2345|50|2000", packed+"|100|2000")
			book.checkGaps()
		})
	}
}

func TestFDAsWorkbookKeepsToGrants(t *testing.T) {
	urls := startFoodUnderGrants(t)
	recalled := bookOf(t, "recall", "K-7", "--server", urls.Replace("$SPICES"), "--token", "spices-staff")
	sameLines(t, recalled.lines("Transformation", "B H K T"),
		"||Saltwind Spices|Black pepper", "Black pepper|8|Saltwind Spices|Pepper mix", "Chilli flakes|2|Saltwind Spices|Pepper mix", "Pepper mix|3|Copperpot Kitchen|Tomato sauce")
	if want := "Transformation|the whole record|Tomato sauce, lot S-201|Copperpot Kitchen"; !slices.Contains(recalled.lines("Gaps", "A C-E"), want) {
		t.Errorf("no gap is %s", want)
	}
	recalled.checkGaps()

	status, content, _ := pets(t, "trace", "S-201", "--server", urls.Replace("$MARKET"), "--format", "fsma204")
	traced := openBook(t, writeFile(t, "fda.xlsx", content))
	if status != exitIncomplete || !slices.Contains(traced.lines("Gaps", "C E"), "THIS REPORT IS INCOMPLETE|kitchen") {
		t.Errorf("the kitchen shows no shipment, but the status is %d", status)
	}
	for _, tab := range traced.GetSheetList() {
		if text := fmt.Sprint(traced.rows(tab)); strings.Contains(text, "S-202") || strings.Contains(text, "K-7") {
			t.Errorf("%s shows the rival's lot, or the mill's blend: %s", tab, text)
		}
	}
}
