package layouts

import (
	. "math"
	"math/bits"
	"unsafe"

	d "example.com/layouts/dep"
	"example.com/layouts/go-named"
)

const (
	_ = 1 << (2 * iota)
	four
	sixteen
	skipped, pair = iota, iota * 2
	_, repeated
)

const (
	third     = 1.0 / 3
	rounded   = float32(0.1)
	greeting  = "a\tb\u00e9\xff\101" + `\n`
	wordBits  = 32 << (^uint(0) >> 63)
	hugeShift = 1 << 400 >> 398
)

var (
	table    = [...]string{2: "c", "d", 0: "a"}
	counter  = 3 * Green
	origin   struct{ x, y float32 }
	sample   Imported
	lookedUp = map[string]*User{}["x"]
)

func twoResults() (int8, complex128) { return 0, 0 }

var small, large = twoResults()

type Arithmetic struct {
	iotas     [four + sixteen + skipped + pair + repeated]byte
	exact     [third * 9]byte
	quotient  [7 / 2 * 2]byte
	fraction  [7 / 2.0 * 2]byte
	negative  [-7/2 + 10]byte
	remainder [-7%3 + 5]byte
	bitwise   [0xff&^0x0f>>4 ^ 0b101 | 0o10]byte
	octal     [017]byte
	floats    [0x1p4 + 1e1 + 25e-1*2]byte
	single    [int(float64(rounded)*(1<<27)) - 13421770]byte
	runes     ['é' - 'a' + '\n' + '\x01']byte
	text      [len(greeting) + len(string(rune(0x20ac)))]byte
	word      [wordBits + bits.UintSize]byte
	shifted   [hugeShift]byte
	flipped   [^uint8(250) + uint8(^-3)]byte
	extremes  [min(9, MaxInt8, 4.0) + max(1, 2)]byte
	parts     [real(3+4i) + imag(complex(1, 2)*(1+1i))]byte
}

type Measures struct {
	literal  [len(table) + cap([3]int{})]byte
	pointer  [len(&table)]byte
	variable [unsafe.Sizeof(counter) + unsafe.Sizeof(origin) + unsafe.Sizeof(*lookedUp)]byte
	results  [unsafe.Sizeof(small) + unsafe.Sizeof(large)]byte
	untyped  [unsafe.Sizeof(1) + unsafe.Sizeof('a') + unsafe.Sizeof(1.5) + unsafe.Sizeof("")]byte
	aligned  [unsafe.Alignof(int64(0)) + unsafe.Alignof(Atomic{})]byte
	offset   [unsafe.Offsetof(sample.p) + unsafe.Offsetof(sample.p.Second) + unsafe.Offsetof(Promoted{}.B)]byte
}

type Promoted struct {
	flag bool
	Scattered
	*User
	d.Pair[int8, int32]
}

type (
	Alias        = Scattered
	Defined      Scattered
	Instance     d.Pair[bool, [3]int16]
	Twice[T any] struct {
		a, b T
	}
	Vector[T any] [4]T
	Linked[T any] struct {
		next  *Linked[T]
		value T
	}
)

type Instances struct {
	a Twice[Twice[Vector[bool]]]
	b Linked[struct{}]
	c Vector[Alias]
	e other.Wide
}

type TrailingArray struct {
	n int64
	_ [0]byte
}

type Empty struct{}

type Ünïcode struct {
	größe bool /* a comment that
	ends the line */
	数 int64 `tag:"}{"`
}
