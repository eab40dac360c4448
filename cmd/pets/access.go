package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"pets/internal/policy/access"
	"pets/internal/wire/partners"
)

// accessFile is what an access file says, with its partners' tokens read.
type accessFile struct {
	policy     *access.Policy // nil if there is no file
	partners   []partners.Entry
	tokenFiles []string
}

func readAccess(path string) (read accessFile, err error) {
	if path == "" {
		return read, nil
	}
	if read.policy, err = access.Load(path); err != nil {
		return read, err
	}
	for _, partner := range read.policy.Partners {
		if file, inFile := strings.CutPrefix(partner.Token, "@"); inFile {
			if !filepath.IsAbs(file) {
				file = filepath.Join(filepath.Dir(path), file)
			}
			partner.Token, read.tokenFiles = "@"+file, append(read.tokenFiles, file)
		}
		entry := partners.Entry{Name: partner.Name, URL: partner.URL}
		if entry.Token, err = secret(partner.Token); err == nil {
			err = partners.Check([]partners.Entry{entry})
		}
		if err != nil {
			return read, fmt.Errorf("%s: %w", path, access.MistakeAt(partner.Line, "%w", err))
		}
		read.partners = append(read.partners, entry)
	}
	return read, nil
}
