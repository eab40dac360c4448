package access

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

type accessFile struct {
	Anonymous placed[[]string]  `yaml:"anonymous"`
	Callers   []placed[caller]  `yaml:"callers"`
	Partners  []placed[Partner] `yaml:"partners"`
}

type caller struct {
	Name   string           `yaml:"name"`
	Hash   placed[string]   `yaml:"hash"`
	Rights placed[[]string] `yaml:"rights"`
	Grant  *placed[grant]   `yaml:"grant"`
}

// Partner is an entry of the file's list of partners.
type Partner struct {
	Name  string `yaml:"name"`
	URL   string `yaml:"url"`
	Token string `yaml:"token"`
	// Pin names the key that its server must have, in place of a CA.
	Pin string `yaml:"pin"`
	// Role, Party and Shows are as ParseRole takes them, and Base is the partner's namespace.
	Role  string `yaml:"role"`
	Party Words  `yaml:"party"`
	Shows string `yaml:"shows"`
	Base  string `yaml:"base"`
	Line  int    `yaml:"-"`
}

// placed is a value with its line, which is 0 if the file leaves it out.
type placed[T any] struct {
	value T
	line  int
	// blank has the line of each of its fields that is written without a value. The decoder passes over those.
	blank map[string]int
}

// UnmarshalYAML has the older form, since only that keeps the decoder strict about unknown fields.
func (p *placed[T]) UnmarshalYAML(decode func(any) error) error {
	var raw rawNode
	if err := decode(&raw); err != nil {
		return err
	}
	p.line, p.blank = raw.node.Line, map[string]int{}
	for i := 1; raw.node.Kind == yaml.MappingNode && i < len(raw.node.Content); i += 2 {
		if key := raw.node.Content[i-1]; raw.node.Content[i].ShortTag() == "!!null" {
			p.blank[key.Value] = key.Line
		}
	}
	return decode(&p.value)
}

type rawNode struct{ node *yaml.Node }

func (r *rawNode) UnmarshalYAML(node *yaml.Node) error {
	r.node = node
	return nil
}

// MistakeAt words a mistake on a line of the file.
func MistakeAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

// inPlainWords takes the names of Go types out of the decoder's errors.
var inPlainWords = strings.NewReplacer(
	"yaml: unmarshal errors:\n  ", "", "yaml: ", "",
	"not found in type access.accessFile", "is unknown; a file has anonymous and callers, and may have partners",
	"not found in type access.caller", "is unknown; a caller has name, hash and rights, and may have a grant",
	"not found in type access.grant", "is unknown; a grant has from, steps, answers and until",
	"not found in type access.Partner", "is unknown; a partner has name, url and token, and may have pin, role, party, shows and base",
)

var (
	wrongShape = regexp.MustCompile(`cannot unmarshal !!\w+ (.*)into (\S+)`)
	hashForm   = regexp.MustCompile(`^` + hashMark + `[0-9a-f]{64}$`)
)

func wordDecoding(err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return errors.New(`the file is empty; the least that it can say is "anonymous: []"`)
	case strings.Contains(err.Error(), "UTF-8"):
		return errors.New("the file is not UTF-8: save it in that encoding")
	}
	return errors.New(wrongShape.ReplaceAllStringFunc(inPlainWords.Replace(err.Error()), func(text string) string {
		parts, wanted := wrongShape.FindStringSubmatch(text), "fields such as name: …"
		if strings.HasPrefix(parts[2], "[]") {
			wanted = "a list, such as [a, b]"
		} else if parts[2] == "string" {
			wanted = "text; put it in quotes if it has [ ] { } or a comma"
		}
		return "in place of the value " + parts[1] + "there must be " + wanted
	}))
}

// Load reads an access file. A right that it does not grant is not had.
func Load(path string) (*Policy, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	policy, err := Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return policy, nil
}

// Parse reads the text of an access file.
func Parse(text []byte) (*Policy, error) {
	var content accessFile
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	decoder.KnownFields(true)
	if err := decoder.Decode(&content); err != nil {
		return nil, wordDecoding(err)
	}
	anonymous, err := ParseRights(content.Anonymous.value)
	if err != nil {
		return nil, MistakeAt(content.Anonymous.line, "anonymous: %w", err)
	}
	policy := &Policy{Anonymous: anonymous, Callers: map[string]Caller{}}
	for _, entry := range content.Partners {
		if entry.value.Line = entry.line; entry.value.Name == "" || policy.ListsPartner(entry.value.Name) {
			return nil, MistakeAt(entry.line, "each partner needs a name of its own")
		}
		policy.Partners = append(policy.Partners, entry.value)
	}
	for i, entry := range content.Callers {
		if line, err := policy.add(entry); err != nil {
			return nil, MistakeAt(line, "caller %d (%s): %w", i+1, entry.value.Name, err)
		}
	}
	for _, partner := range policy.Partners {
		if err := policy.addRole(partner); err != nil {
			return nil, MistakeAt(partner.Line, "partner %s: %w", partner.Name, err)
		}
	}
	return policy, nil
}

// ListsPartner reports whether a partner has a name.
func (p *Policy) ListsPartner(name string) bool {
	return slices.ContainsFunc(p.Partners, func(partner Partner) bool { return partner.Name == name })
}

// add returns the line of its error.
func (p *Policy) add(at placed[caller]) (line int, err error) {
	entry := at.value
	added := Caller{Name: entry.Name}
	key := hashMark + strings.TrimPrefix(strings.ToLower(entry.Hash.value), hashMark)
	switch other, taken := p.Callers[key]; {
	case entry.Name == "":
		return at.line, errors.New("it has no name")
	case entry.Hash.line == 0 && p.ListsPartner(entry.Name):
		key = fmt.Sprint("no token ", len(p.Callers))
	case !hashForm.MatchString(key):
		return max(entry.Hash.line, at.line), errors.New(`its hash must be "sha256:" and 64 hex digits, as "pets token" prints it; only one of the file's partners needs none`)
	case taken:
		return entry.Hash.line, fmt.Errorf("it has the same token as %s", other.Name)
	}
	if added.Rights, err = ParseRights(entry.Rights.value); err != nil {
		return entry.Rights.line, err
	}
	if line := at.blank["grant"]; line != 0 {
		entry.Grant = &placed[grant]{line: line}
	}
	if entry.Grant != nil {
		if added.Grant, line, err = readGrant(*entry.Grant); err != nil {
			return line, err
		}
		if other := p.Named(entry.Name).Grant; other != nil && (!other.SharesTheSame(added.Grant) || !other.Until.Equal(added.Grant.Until)) {
			return entry.Grant.line, errors.New("an entry above has the same name and another grant; a name has one grant")
		}
		p.warnOfReach(added, entry.Grant.line)
	}
	p.Callers[key] = added
	return 0, nil
}

// warnOfReach notes the rights that give a caller more than its grant.
func (p *Policy) warnOfReach(c Caller, line int) {
	warn := func(format string) { p.Warnings = append(p.Warnings, MistakeAt(line, format, c.Name).Error()) }
	switch {
	case c.Grant == nil:
	case p.Anonymous&Read != 0:
		warn("the grant of %s hides nothing, since anonymous has the right read")
	case c.May(Read):
		warn("the grant of %s hides nothing, since it has the right read too")
	case c.Grant.HasExpired():
		warn("the grant of %s has expired")
	case (c.Rights|p.Anonymous)&Write != 0:
		warn("%s has the right write, which reaches all the data, whatever its grant")
	}
}

// Entry returns the lines of an access file that admit a token.
func Entry(name, token string, rights []string) (string, error) {
	if _, err := ParseRights(rights); err != nil {
		return "", err
	}
	type entry struct {
		Name, Hash string
		Rights     []string `yaml:"rights,flow,omitempty"`
	}
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := encoder.Encode(map[string][]entry{"callers": {{Name: name, Hash: Hash(token), Rights: rights}}})
	return text.String(), err
}
