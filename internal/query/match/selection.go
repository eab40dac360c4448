package match

import "slices"

// route is a path that was found.
type route struct {
	nodes []nodeID
	edges []edgeID
}

// pair names the ends of some paths. Either may be anyNode.
type pair struct{ source, target nodeID }

// selection applies a selector to routes that arrive shortest first, which puts
// partitions, groups and paths in order as they come.
type selection struct {
	selector
	kept   []*partition
	byKey  map[pair]*partition
	closed int // partitions that will take no more
}

type partition struct {
	routes  []route
	groups  int
	inGroup int // routes in the latest group
}

func newSelection(s selector) *selection {
	if !s.bySource && !s.byTarget {
		s.partitions = 1
	}
	if !s.byLength {
		s.groups = 1
	}
	return &selection{selector: s, byKey: map[pair]*partition{}}
}

func (s *selection) key(ends pair) pair {
	if !s.bySource {
		ends.source = anyNode
	}
	if !s.byTarget {
		ends.target = anyNode
	}
	return ends
}

// wants reports whether a route with these ends and this length would be kept.
func (s *selection) wants(ends pair, length int) bool {
	p := s.byKey[s.key(ends)]
	switch {
	case p == nil:
		return len(s.kept) < s.partitions
	case s.opensGroup(p, length):
		return p.groups < s.groups
	default:
		return p.inGroup < s.paths
	}
}

func (s *selection) opensGroup(p *partition, length int) bool {
	return p.groups == 0 || s.byLength && length != len(p.routes[len(p.routes)-1].edges)
}

// keep takes a route that is wanted.
func (s *selection) keep(r route) {
	key := s.key(pair{r.nodes[0], r.nodes[len(r.edges)]})
	p := s.byKey[key]
	if p == nil {
		p = &partition{}
		s.byKey[key], s.kept = p, append(s.kept, p)
	}
	if s.opensGroup(p, len(r.edges)) {
		p.groups, p.inGroup = p.groups+1, 0
	}
	p.routes = append(p.routes, route{slices.Clone(r.nodes), slices.Clone(r.edges)})
	if p.inGroup++; p.groups == s.groups && p.inGroup == s.paths {
		s.closed++
	}
}

func (s *selection) full() bool { return s.closed == s.partitions }

func (s *selection) routes() (routes []route) {
	for _, p := range s.kept {
		routes = append(routes, p.routes...)
	}
	return routes
}
