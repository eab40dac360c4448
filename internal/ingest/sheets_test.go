package ingest_test

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/ingest"
)

// changed returns a workbook after an edit.
func changed(t *testing.T, content string, edit func(*excelize.File) error) string {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(content))
	if err == nil {
		err = edit(book)
	}
	var packed strings.Builder
	if err == nil {
		err = book.Write(&packed)
	}
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestMergedCells(t *testing.T) {
	for _, c := range []struct {
		rows          [][]any
		merged        string
		want, warning string
	}{
		{[][]any{{"Our bill"}, {"parent", "child", "qty"}, {"A", "B", 2}, {nil, "C"}}, "A1:C1 A3:A4 C3:C4", ":A>:B 2, :A>:C 2", ""},
		{[][]any{{"parent", nil, "child", "qty"}, {"A", nil, "B", 2}}, "A1:B1 A2:B2", ":A>:B 2", ""},
		{[][]any{{"parent", "child", "size", nil}, {nil, nil, "long", "wide"}, {"A", "B", 1}}, "A1:A2 B1:B2 C1:D1", ":A>:B", "as a caption"},
		{[][]any{{"parent", "child", "qty"}, {"Wood"}, {"A", "B", 2}}, "A2:C2", ":A>:B 2", "as a caption"},
		{[][]any{{"parent", "child", "note", "qty"}, {"A", "B", 2}}, "C2:D2", ":A>:B 2", ""},
	} {
		content := changed(t, workbook(t, sheet{"S", c.rows}), func(book *excelize.File) (err error) {
			for corners := range strings.FieldsSeq(c.merged) {
				if first, last, _ := strings.Cut(corners, ":"); err == nil {
					err = book.MergeCell("S", first, last)
				}
			}
			return err
		})
		if got := loadBook(t, content); got.bill() != c.want || !got.warns(c.warning) {
			t.Errorf("%v: %s\n%s", c.rows, got.bill(), got.warnings)
		}
	}
}

func TestWhichSheetsAreRead(t *testing.T) {
	bill := func(name, parent string) sheet { return sheet{name, [][]any{{"parent", "child"}, {parent, "X"}}} }
	content := workbook(t, bill("New", "A"), bill("Hidden", "B"), bill("Old", "C"),
		sheet{"Teile", [][]any{{"Artikel", "Teil"}, {"D", "X"}}}, sheet{"Marks", [][]any{{"id", "trace:madeFrom"}, {"E", "X"}}})
	content = changed(t, content, func(book *excelize.File) error {
		if err := book.SetSheetVisible("Hidden", false); err != nil {
			return err
		}
		return book.SetSheetVisible("Old", false, true)
	})
	for _, c := range []struct {
		options       ingest.Options
		want, warning string
	}{
		{ingest.Options{}, ":A>:X, :B>:X, :E>:X", `sheet "Hidden" is hidden, and is read`},
		{ingest.Options{}, ":A>:X, :B>:X, :E>:X", `left out: sheet "Old"`},
		{ingest.Options{Sheets: []string{"new", "Old"}}, ":A>:X, :C>:X", `left out: sheet "Marks"`},
		{ingest.Options{Sheets: []string{"Nwe"}}, `no workbook has the sheet "Nwe"; the sheets are ["New" "Hidden" "Old" "Teile" "Marks"]`, ""},
		{ingest.Options{Columns: map[string]string{"parent": "Artikel", "child": "Teil"}}, ":D>:X, :E>:X", `left out: --map does not fit sheet "New"`},
	} {
		if got := loadFolder(t, c.options, map[string]string{"a.xlsx": content}); got.bill() != c.want || !got.warns(c.warning) {
			t.Errorf("%v: %s\n%s", c.options, got.bill(), got.warnings)
		}
	}
	numbered := ingest.Options{Columns: map[string]string{"parent": "1", "child": "2", "quantity": "3"}}
	content = workbook(t, sheet{"BOM", [][]any{{"A", "B", 2}}}, sheet{"Notes", [][]any{{"Author", "Ann", "QA"}, {"Draft"}}})
	if got := loadFolder(t, numbered, map[string]string{"a.xlsx": content}); got.bill() != ":A>:B 2" || !got.warns(`does not fit sheet "Notes"`) {
		t.Error(got.bill(), got.warnings)
	}
}
