package shadow

type int = int16

type string [3]byte

type any uint8

const len, iota = 5, 2
