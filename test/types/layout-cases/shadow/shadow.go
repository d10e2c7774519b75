// Package shadow gives predeclared names other meanings.
package shadow

type Shadowed struct {
	a int
	b string
	c [len]byte
	d any
	e [iota]bool
	f align64
	g int64
}

// Only the type of this name in sync/atomic is special.
type align64 struct{}
