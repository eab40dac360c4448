package type1

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
)

// ParsePayload reads "Query" or "Query;NextNode;AlongEdge".
func ParsePayload(payload string, options syntax.Options) (text string, query walk.Query, err error) {
	parts := strings.Split(payload, ";")
	leaf, notNumber := strconv.Atoi(strings.TrimSpace(parts[len(parts)-1]))
	if len(parts) < 3 || errors.Is(notNumber, strconv.ErrSyntax) {
		query.Path, err = evaltree.Parse(payload, options)
		return payload, query, err
	}
	text = strings.Join(parts[:len(parts)-2], ";")
	if query.Path, err = evaltree.Parse(text, options); err != nil {
		return text, query, err
	}
	options.Prefixes = query.Path.Prefixes
	node, err := syntax.ParseTerm(parts[len(parts)-2], options)
	if err != nil {
		return text, query, fmt.Errorf("the next node: %w", err)
	}
	query.Resume = &walk.Resumption{Node: node, Leaf: leaf}
	return text, query, protocol.Task{Kind: protocol.TaskReached, Node: node, Leaf: leaf}.Check(query.Path)
}
