// Package xlsx gives the cells of a workbook as a spreadsheet shows them.
//
// excelize does that, but it holds most parts in memory and passes over
// damage. So it gets only the parts that it needs, after they have been checked.
package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/xuri/excelize/v2"

	"pets/internal/base/spool"
	"pets/internal/ingest/format"
)

// ErrNoWorkbook is the error for a zip archive of something else.
var ErrNoWorkbook = errors.New("this zip archive holds no workbook")

// Read passes a workbook's sheets to use, after which they cannot be read.
func Read(packed io.Reader, use func([]format.Sheet) error) error {
	var kept spool.Spool
	defer kept.Close()
	content, err := kept.Keep(io.LimitReader(packed, maxBytes))
	if err != nil {
		return err
	}
	if content.Size() == maxBytes {
		return errTooLarge
	}
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return fmt.Errorf("this zip archive or workbook is damaged or cut short: %w", err)
	}
	parts, err := findParts(archive, content.Size())
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "pets-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	return readParts(parts, folder, use)
}

func readParts(parts *parts, folder string, use func([]format.Sheet) error) error {
	path := filepath.Join(folder, "cells.xlsx")
	if err := parts.saveAs(path); err != nil {
		return err
	}
	book, err := guarded(func() (*excelize.File, error) {
		return excelize.OpenFile(path, excelize.Options{TmpDir: folder, UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: parts.largestInMemory()})
	})
	if err != nil {
		return damaged(err)
	}
	defer book.Close()
	check := checker{budget: parts.budget, awaitsCalculation: parts.awaitsCalculation}
	if check.decimals, err = guarded(func() ([]int, error) { return makeUnambiguous(book) }); err != nil {
		return damaged(err)
	}
	if err := check.sharedStrings(parts.strings); err != nil {
		return err
	}
	var sheets []format.Sheet
	for _, sheet := range parts.sheets {
		own, err := check.sheet(sheet.file)
		if err != nil {
			return fmt.Errorf("sheet %q: %w", sheet.name, err)
		}
		own.Name, own.Visibility = sheet.name, sheet.visibility
		own.Rows = func(visit func(int, []string) error) error { return eachRow(book, sheet.name, visit) }
		sheets = append(sheets, own)
	}
	return use(sheets)
}

func eachRow(book *excelize.File, sheet string, visit func(int, []string) error) error {
	rows, err := guarded(func() (*excelize.Rows, error) { return book.Rows(sheet) })
	if err != nil {
		return damaged(err)
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		cells, err := guarded(func() ([]string, error) { return rows.Columns() })
		if err != nil {
			return damaged(fmt.Errorf("row %d: %w", number, err))
		}
		if err := visit(number, cells); err != nil {
			return err
		}
	}
	return rows.Error()
}

// guarded is format.Guard for a call that has a result.
func guarded[Result any](call func() (Result, error)) (result Result, err error) {
	err = format.Guard(func() error {
		result, err = call()
		return err
	})
	return result, err
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short: %w", cause)
}
