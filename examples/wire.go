package main

import (
	"encoding/binary"
	"io"
)

// FrameHeader is a wire format, so its fields must stay as they are.
type FrameHeader struct {
	Version  uint8
	Sequence uint64
	Flags    uint8
	Length   uint32
}

func writeHeader(w io.Writer, header FrameHeader) error {
	return binary.Write(w, binary.BigEndian, header)
}
