package format

import "fmt"

// What to do with a file that is not read.
const (
	SaveAsCSV       = `save it as .xlsx or "CSV UTF-8", or run: soffice --headless --convert-to xlsx FILE`
	ConvertWithRiot = "convert it to Turtle, for example with Apache Jena: riot --output=turtle FILE > data.ttl"
)

// NotRead refuses a kind of file, and says what to do instead.
func NotRead(kind, remedy string) error {
	return fmt.Errorf("this is %s, which PETS does not read: %s", kind, remedy)
}

// LeftOutError is the warning for a file, or a sheet of one, whose data is not read.
type LeftOutError struct {
	File, Sheet string
	Reason      error
}

func (e *LeftOutError) Error() string { return "left out: " + e.Reason.Error() }

// LineError is a mistake, or a doubt, on one line of a file.
type LineError struct {
	Line    int
	Message string
}

// ErrorOn returns a *LineError.
func ErrorOn(line int, message string, args ...any) error {
	return &LineError{line, fmt.Sprintf(message, args...)}
}

func (e *LineError) Error() string { return fmt.Sprintf("%d: %s", e.Line, e.Message) }

// Guard runs a library's code, and turns its panic into an error.
func Guard(run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a value is missing or of a kind that does not belong here (%v)", cause)
		}
	}()
	return run()
}
