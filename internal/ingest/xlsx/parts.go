package xlsx

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

// Limits on what a workbook unpacks to. Real ones grow about tenfold.
const (
	maxBytes    = 2 << 30
	maxGrowth   = 100
	alwaysFits  = 32 << 20
	maxHeldPart = 16 << 20 // for one that is not streamed
	maxSheets   = 1000
)

var errTooLarge = fmt.Errorf("the workbook unpacks to more than %d GB, or more than %d times its size: save its sheets as CSV", maxBytes>>30, maxGrowth)

// parts are the files of a workbook that its cells depend on.
type parts struct {
	all     []*zip.File
	strings *zip.File // may be nil
	sheets  []sheetPart
	size    uint64
	budget  int64 // the most that it may unpack to
	// awaitsCalculation is set by programs that write formulas and cannot work them out.
	awaitsCalculation bool
}

type sheetPart struct {
	name       string
	file       *zip.File
	visibility format.Visibility
}

var visibilities = map[string]format.Visibility{"hidden": format.Hidden, "veryHidden": format.VeryHidden}

type relations struct {
	List []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

func findParts(archive *zip.Reader, packedSize int64) (*parts, error) {
	p := &parts{budget: min(maxBytes, max(alwaysFits, maxGrowth*packedSize))}
	files := map[string]*zip.File{}
	var declared uint64
	for _, file := range archive.File {
		files[partName(file.Name)] = file
		declared += min(file.UncompressedSize64, maxBytes+1)
	}
	if files["xl/workbook.xml"] == nil {
		return nil, ErrNoWorkbook
	}
	if declared > uint64(p.budget) {
		return nil, errTooLarge
	}
	p.strings = files["xl/sharedstrings.xml"]
	for _, name := range []string{"[content_types].xml", "_rels/.rels", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedstrings.xml"} {
		if err := p.add(files[name], files[name] == p.strings); err != nil {
			return nil, err
		}
	}
	return p, p.findSheets(files)
}

func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

func (p *parts) add(file *zip.File, isStreamed bool) error {
	switch {
	case file == nil:
		return nil
	case !isStreamed && file.UncompressedSize64 > maxHeldPart:
		return fmt.Errorf("the workbook's %s unpacks to more than %d MB: save its sheets as CSV", file.Name, maxHeldPart>>20)
	case slices.Contains(p.all, file):
		return damaged(fmt.Errorf("%s has two uses", file.Name))
	}
	p.all, p.size = append(p.all, file), p.size+file.UncompressedSize64
	return nil
}

func (p *parts) findSheets(files map[string]*zip.File) error {
	var book struct {
		Sheets []struct {
			Name     string `xml:"name,attr"`
			Relation string `xml:"id,attr"`
			State    string `xml:"state,attr"`
		} `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad string `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var related relations
	if err := cmp.Or(decode(files["xl/workbook.xml"], &book), decode(files["xl/_rels/workbook.xml.rels"], &related)); err != nil {
		return damaged(err)
	}
	if len(book.Sheets) > maxSheets {
		return fmt.Errorf("the workbook has more than %d sheets", maxSheets)
	}
	p.awaitsCalculation = isTrue(book.Calculation.OnLoad)
	targets, isChart := map[string]string{}, map[string]bool{}
	for _, relation := range related.List {
		target, isAbsolute := strings.CutPrefix(partName(relation.Target), "/")
		if !isAbsolute {
			target = path.Join("xl", target)
		}
		targets[relation.ID], isChart[relation.ID] = target, !strings.HasSuffix(relation.Type, "/worksheet")
	}
	named := map[string]bool{}
	for _, sheet := range book.Sheets {
		target, name := targets[sheet.Relation], strings.ToLower(sheet.Name)
		switch {
		case isChart[sheet.Relation]:
			continue
		case files[target] == nil || named[name]:
			return damaged(fmt.Errorf("the sheet %q is missing", sheet.Name))
		}
		if err := p.add(files[target], strings.HasPrefix(target, "xl/worksheets/sheet")); err != nil {
			return err
		}
		named[name], p.sheets = true, append(p.sheets, sheetPart{sheet.Name, files[target], visibilities[sheet.State]})
	}
	return nil
}

func decode(file *zip.File, into any) error {
	if file == nil {
		return errors.New("its list of sheets is missing")
	}
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	return format.NewXMLDecoder(content).Decode(into)
}

// largestInMemory is low where many sheets would add up.
func (p *parts) largestInMemory() int64 {
	if p.size > 64<<20 {
		return 128 << 10
	}
	return 8 << 20
}

// saveAs copies the parts without unpacking them.
func (p *parts) saveAs(name string) (err error) {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(file)
	for _, part := range p.all {
		if err == nil {
			err = archive.Copy(part)
		}
	}
	return cmp.Or(err, archive.Close(), file.Close())
}
