//go:build !linux

package store

func (s *snapshot) releasePages() {}
