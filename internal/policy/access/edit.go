package access

import (
	"bytes"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Document is the text of an access file while it is changed. Its comments and other entries stay.
type Document struct{ root *yaml.Node }

// Edit returns a text with a change, unless either is no valid access file. An empty text grants nothing.
func Edit(text []byte, change func(*Document) error) ([]byte, error) {
	if len(text) == 0 {
		text = []byte("anonymous: []\n")
	}
	var whole yaml.Node
	if _, err := Parse(text); err != nil {
		return nil, err
	} else if err := yaml.Unmarshal(text, &whole); err != nil {
		return nil, err
	}
	root := whole.Content[0]
	root.Kind, root.Tag, root.Value, root.Style = yaml.MappingNode, "", "", 0
	if err := change(&Document{root}); err != nil {
		return nil, err
	}
	var changed bytes.Buffer
	encoder := yaml.NewEncoder(&changed)
	encoder.SetIndent(2)
	if err := encoder.Encode(&whole); err != nil {
		return nil, err
	}
	_, err := Parse(changed.Bytes())
	return changed.Bytes(), err
}

// Lists reports whether a caller or a partner has a name.
func (d *Document) Lists(name string) bool {
	return d.entry("callers", name) != nil || d.entry("partners", name) != nil
}

// AddCaller admits a token.
func (d *Document) AddCaller(name, token string, rights Rights) {
	entry := d.add("callers", name)
	setText(entry, "hash", Hash(token))
	if rights != 0 {
		setList(entry, "rights", rights.Names())
	}
}

// AddPartner lists one.
func (d *Document) AddPartner(partner Partner) {
	entry := d.add("partners", partner.Name)
	d.SetRole(partner)
	setText(entry, "base", partner.Base)
	setText(entry, "url", partner.URL)
	setText(entry, "pin", partner.Pin)
	setText(entry, "token", partner.Token)
}

// SetRole changes those of a partner's role, party and shows that are given, and reports whether it is listed.
func (d *Document) SetRole(partner Partner) bool {
	entry := d.entry("partners", partner.Name)
	if entry == nil {
		return false
	}
	setText(entry, "role", partner.Role)
	if partner.Party != nil {
		setList(entry, "party", partner.Party)
	}
	setText(entry, "shows", partner.Shows)
	return true
}

// Remove takes out every caller and partner of a name, and reports whether there was one.
func (d *Document) Remove(name string) (found bool) {
	found = d.Lists(name)
	for _, key := range []string{"callers", "partners"} {
		if d.entry(key, name) == nil {
			continue
		}
		list := valueOf(d.root, key)
		for _, entry := range list.Content {
			if isNamed(name)(entry) {
				d.root.FootComment = strings.TrimSpace(d.root.FootComment + "\n" + commentsBelow(entry))
			}
		}
		if list.Content = slices.DeleteFunc(list.Content, isNamed(name)); len(list.Content) == 0 {
			set(d.root, key, &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}) // the encoder misplaces a [] after a comment
		}
	}
	return found
}

// commentsBelow are those that only follow an entry, and so are not about it.
func commentsBelow(node *yaml.Node) (comments string) {
	for _, inner := range node.Content {
		comments += commentsBelow(inner)
	}
	if node.FootComment != "" {
		comments += node.FootComment + "\n"
	}
	return comments
}

func (d *Document) entry(key, name string) *yaml.Node {
	if list := valueOf(d.root, key); list != nil {
		if at := slices.IndexFunc(list.Content, isNamed(name)); at >= 0 {
			return list.Content[at]
		}
	}
	return nil
}

func (d *Document) add(key, name string) *yaml.Node {
	list, entry := valueOf(d.root, key), &yaml.Node{Kind: yaml.MappingNode}
	if list == nil || len(list.Content) == 0 {
		list = set(d.root, key, &yaml.Node{Kind: yaml.SequenceNode})
	}
	setText(entry, "name", name)
	list.Content = append(list.Content, entry)
	return entry
}

// isNamed decodes, since a name may come by an alias.
func isNamed(name string) func(*yaml.Node) bool {
	return func(entry *yaml.Node) bool {
		var named struct{ Name string }
		return entry.Decode(&named) == nil && named.Name == name
	}
}

func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	for i := 1; i < len(mapping.Content); i += 2 {
		if mapping.Content[i-1].Value == key {
			return mapping.Content[i]
		}
	}
	return nil
}

// set keeps the comments of the value that it replaces.
func set(mapping *yaml.Node, key string, value *yaml.Node) *yaml.Node {
	old := valueOf(mapping, key)
	if old == nil {
		mapping.Content = append(mapping.Content, textNode(key), value)
		return value
	}
	old.Kind, old.Style, old.Tag, old.Value, old.Content, old.Alias = value.Kind, value.Style, value.Tag, value.Value, value.Content, nil
	if old.Kind == yaml.SequenceNode && old.Style != yaml.FlowStyle && old.LineComment != "" { // only its key has a line to end
		mapping.Content[slices.Index(mapping.Content, old)-1].LineComment, old.LineComment = old.LineComment, ""
	}
	return old
}

func textNode(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
}

func setText(mapping *yaml.Node, key, text string) {
	if text != "" {
		set(mapping, key, textNode(text))
	}
}

func setList(mapping *yaml.Node, key string, texts []string) {
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, text := range texts {
		list.Content = append(list.Content, textNode(text))
	}
	set(mapping, key, list)
}
