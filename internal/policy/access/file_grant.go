package access

import (
	"errors"
	"fmt"
	"time"
)

type grant struct {
	From    placed[[]*placed[string]] `yaml:"from"`
	Steps   placed[[]*placed[string]] `yaml:"steps"`
	Answers placed[string]            `yaml:"answers"`
	Until   placed[string]            `yaml:"until"`
}

// readGrant returns the line of its error.
func readGrant(at placed[grant]) (read *Grant, line int, err error) {
	written := at.value
	written.Answers.line, written.Until.line = max(written.Answers.line, at.blank["answers"]), max(written.Until.line, at.blank["until"])
	read = &Grant{From: phrases(written.From), Steps: phrases(written.Steps), VerdictsOnly: written.Answers.value == "verdicts"}
	if written.From.line == 0 {
		return nil, at.line, errors.New(`its grant has no from, the list of queries for where it may begin; "from: []" shares nothing`)
	}
	if answers := written.Answers; answers.line != 0 && answers.value != "edges" && !read.VerdictsOnly {
		return nil, answers.line, fmt.Errorf("answers is edges or verdicts, not %q", answers.value)
	}
	if written.Until.line != 0 {
		read.Until, err = parseUntil(written.Until.value)
	}
	return read, written.Until.line, err
}

// phrases keeps an empty item, so that it is refused with the other mistakes in a query.
func phrases(list placed[[]*placed[string]]) (read []Phrase) {
	for _, item := range list.value {
		if item == nil {
			item = &placed[string]{line: list.line}
		}
		read = append(read, Phrase{item.value, item.line})
	}
	return read
}

// parseUntil takes a date to hold through that day, in UTC.
func parseUntil(text string) (time.Time, error) {
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return day.AddDate(0, 0, 1), nil
	}
	moment, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return moment, fmt.Errorf("until is a date such as 2027-06-30, or a time such as 2027-06-30T12:00:00Z, not %q", text)
	}
	return moment, nil
}
