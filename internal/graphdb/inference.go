package graphdb

// StopInference makes GraphDB and RDF4J leave out inferred edges from now on,
// unless the URL sets infer. A server that hides anything needs it: the inverse or
// superproperty of a hidden predicate would show its edges. The source calls it
// itself when it is asked for private marks and finds one, which every query does
// before it reads an edge.
func (s *Source) StopInference() {
	if !s.client.address.leavesOpen("infer") {
		return
	}
	s.stopInference.Do(func() {
		s.client.statedOnly.Store(true)
		s.answers.Store(s.answers.Load().emptied())
	})
}
