package format

// Sheet is one table of a workbook.
type Sheet struct {
	Name       string
	Visibility Visibility
	// Rows visits the rows, whose numbers start at 1, and stops at the first error.
	Rows func(visit func(number int, cells []string) error) error
	// Flaws tells what Rows cannot show of the cells in a column, which counts from 0.
	Flaws map[int]Flaws
	// Merged are the ranges that show one value. Rows gives it in the first cell only.
	Merged []Range
	// HiddenRows is how many filled rows are hidden, and FirstHiddenRow the first of them.
	HiddenRows, FirstHiddenRow int
}

// Visibility is whether someone who opens a workbook sees a sheet.
type Visibility int

// A very hidden sheet is not even in the spreadsheet's list of hidden ones.
const (
	Visible Visibility = iota
	Hidden
	VeryHidden
)

// Range is a block of cells, with its ends. Rows count from 1, and columns from 0.
type Range struct{ Top, Bottom, Left, Right int }

// MostFlaws is how many rows Flaws lists.
const MostFlaws = 64

// Flaws holds the first rows of a column that have each flaw; or the very first, or 0.
type Flaws struct {
	// Uncomputed is a formula that was saved without its value, or with 0 in its place.
	Uncomputed []int
	// Rounded is a number that is shown with fewer decimals than it has.
	Rounded int
	// Dotted is a text such as 1.200, of which the workbook does not know the value.
	Dotted int
	// LongCode is a whole number with more digits than a spreadsheet keeps.
	LongCode []int
}
