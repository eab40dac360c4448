package access

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

type accessFile struct {
	Anonymous []string `yaml:"anonymous"`
	Callers   []caller `yaml:"callers"`
}

type caller struct {
	Name   string   `yaml:"name"`
	Hash   string   `yaml:"hash"`
	Rights []string `yaml:"rights,flow"`
}

// inPlainWords takes the names of Go types out of the decoder's errors.
var inPlainWords = strings.NewReplacer(
	"yaml: unmarshal errors:\n  ", "",
	"not found in type access.accessFile", "is unknown; a file has anonymous and callers",
	"not found in type access.caller", "is unknown; a caller has name, hash and rights",
)

var hashForm = regexp.MustCompile(`^` + hashMark + `[0-9a-f]{64}$`)

// Load reads an access file. A right that it does not grant is not had.
func Load(path string) (*Policy, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	policy, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return policy, nil
}

func read(source io.Reader) (*Policy, error) {
	var content accessFile
	decoder := yaml.NewDecoder(source)
	decoder.KnownFields(true)
	if err := decoder.Decode(&content); errors.Is(err, io.EOF) {
		return nil, errors.New(`the file is empty; the least that it can say is "anonymous: []"`)
	} else if err != nil && strings.Contains(err.Error(), "UTF-8") {
		return nil, errors.New("the file is not UTF-8: save it in that encoding")
	} else if err != nil {
		return nil, errors.New(inPlainWords.Replace(err.Error()))
	}
	anonymous, err := ParseRights(content.Anonymous)
	if err != nil {
		return nil, fmt.Errorf("anonymous: %w", err)
	}
	policy := &Policy{Anonymous: anonymous, Callers: map[string]Caller{}}
	for i, entry := range content.Callers {
		if err := policy.add(entry); err != nil {
			return nil, fmt.Errorf("caller %d (%s): %w", i+1, entry.Name, err)
		}
	}
	return policy, nil
}

func (p *Policy) add(entry caller) error {
	hash := hashMark + strings.TrimPrefix(strings.ToLower(entry.Hash), hashMark)
	rights, err := ParseRights(entry.Rights)
	switch other, taken := p.Callers[hash]; {
	case entry.Name == "":
		return errors.New("it has no name")
	case !hashForm.MatchString(hash):
		return errors.New(`its hash must be "sha256:" and 64 hex digits, as "pets token" prints it`)
	case taken:
		return fmt.Errorf("it has the same token as %s", other.Name)
	}
	p.Callers[hash] = Caller{Name: entry.Name, Rights: rights}
	return err
}

// Entry returns the lines of an access file that admit a token.
func Entry(name, token string, rights []string) (string, error) {
	if _, err := ParseRights(rights); err != nil {
		return "", err
	}
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := encoder.Encode(map[string][]caller{"callers": {{Name: name, Hash: Hash(token), Rights: rights}}})
	return text.String(), err
}
