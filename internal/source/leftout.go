package source

// LeftOut is a file, or a sheet of one, that lay among a source's data and was not read.
type LeftOut struct{ File, Sheet string }

// LeftOutOf lists what a state lacks. Only one that was read from files at the start knows.
func LeftOutOf(data Snapshot) []LeftOut {
	if read, knows := data.(interface{ LeftOut() []LeftOut }); knows {
		return read.LeftOut()
	}
	return nil
}

func (n *numbered) LeftOut() []LeftOut { return LeftOutOf(n.Snapshot) }
