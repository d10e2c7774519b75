// Package other is not named after its folder.
package other

type Pair[T any] = struct{ a, b T }

type Wide struct {
	on bool
	p  Pair[complex128]
}
