// Package wire is what servers say to each other: the PETS header, the payloads
// of types 1 and 2, the client that sends them, and the handler that answers.
// docs/internals/wire-format.md is its specification.
package wire

import (
	"encoding/binary"
	"fmt"

	"github.com/google/uuid"
)

// Route is where a server takes packets.
const Route = "/api/pets"

const (
	magic      = "PETS"
	headerSize = 24

	packetContentType  = "PETSQ"
	answerContentType  = "application/vnd.pets.answer"
	instanceHeader     = "Pets-Instance"
	extensionHeader    = "Pets-Extension"
	capabilitiesHeader = "Pets-Capabilities"
)

// The types of packet.
const (
	TypeMermaid uint16 = 1
	TypeBatch   uint16 = 2
)

// Header begins every packet.
type Header struct {
	Type  uint16
	TTL   uint16
	Query uuid.UUID
}

// Append adds the header's 24 bytes to a buffer.
func (h Header) Append(buffer []byte) []byte {
	buffer = append(buffer, magic...)
	buffer = binary.BigEndian.AppendUint16(buffer, h.Type)
	buffer = binary.BigEndian.AppendUint16(buffer, h.TTL)
	return append(buffer, h.Query[:]...)
}

// SplitPacket returns a packet's header and payload.
func SplitPacket(packet string) (Header, string, error) {
	if len(packet) >= len(magic) && packet[:len(magic)] != magic {
		return Header{}, "", fmt.Errorf("Bad magic: a packet begins with %q", magic) //nolint:staticcheck // as the first implementation spells it
	}
	if len(packet) < headerSize {
		return Header{}, "", fmt.Errorf("the packet is too short: its header alone has %d bytes, and it has %d", headerSize, len(packet))
	}
	head := []byte(packet[:headerSize])
	return Header{Type: binary.BigEndian.Uint16(head[4:]), TTL: binary.BigEndian.Uint16(head[6:]), Query: uuid.UUID(head[8:])}, packet[headerSize:], nil
}
