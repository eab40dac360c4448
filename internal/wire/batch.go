package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"time"

	"pets/internal/protocol"
)

// batchPacket is a packet of type 2.
type batchPacket struct {
	protocol.Batch
	// patience is how long the sender waits for a sign of life.
	patience time.Duration
}

// flags lists the packet's switches, from the lowest bit.
func (p *batchPacket) flags() []*bool {
	return []*bool{&p.Job.Private, &p.Job.MatchesOnly, &p.Job.Prune, &p.Job.ExactTTL, &p.Probe}
}

func (p *batchPacket) encode() []byte {
	size, ttl := 128+len(p.Job.Path)+8*len(p.Told), 0
	for _, task := range p.Tasks {
		size, ttl = size+len(task.Node)+8, max(ttl, task.TTL)
	}
	var flags byte
	for bit, flag := range p.flags() {
		if *flag {
			flags |= 1 << bit
		}
	}
	packet := Header{Type: TypeBatch, TTL: uint16(ttl), Query: p.Job.Query}.Append(make([]byte, 0, size))
	packet = append(packet, flags)
	packet = binary.BigEndian.AppendUint64(packet, p.Job.Attempt)
	packet = appendMilliseconds(packet, p.TimeLeft)
	packet = appendMilliseconds(packet, p.patience)
	packet = appendText(packet, p.Job.Path)
	packet = appendNumber(packet, len(p.Told))
	for _, instance := range p.Told {
		packet = binary.BigEndian.AppendUint64(packet, uint64(instance))
	}
	packet = appendNumber(packet, len(p.Tasks))
	for _, task := range p.Tasks {
		packet = append(packet, byte(task.Kind))
		packet = appendNumber(packet, task.Leaf)
		packet = appendNumber(packet, task.TTL)
		packet = appendText(packet, task.Node)
	}
	return packet
}

func appendMilliseconds(buffer []byte, duration time.Duration) []byte {
	return appendNumber(buffer, min(duration, 24*time.Hour).Milliseconds())
}

func decodeBatch(header Header, payload string) (batchPacket, error) {
	var p batchPacket
	d := decoder{rest: payload}
	flags := d.byte()
	for bit, flag := range p.flags() {
		*flag = flags&(1<<bit) != 0
	}
	if flags>>len(p.flags()) != 0 {
		d.fail(errors.New("it sets a flag that this server does not know"))
	}
	p.Job.Query, p.Job.Attempt = header.Query, d.uint64()
	p.TimeLeft = time.Duration(d.number()) * time.Millisecond
	p.patience = time.Duration(d.number()) * time.Millisecond
	p.Job.Path = strings.Clone(d.text()) // it outlives the packet
	p.Told = make([]protocol.Instance, d.count(8))
	for i := range p.Told {
		p.Told[i] = protocol.Instance(d.uint64())
	}
	p.Tasks = make([]protocol.Task, d.count(6))
	for i := range p.Tasks {
		p.Tasks[i] = protocol.Task{Kind: protocol.TaskKind(d.byte()), Leaf: int(d.number()), TTL: int(d.number()), Node: d.term()}
	}
	if d.err != nil {
		return batchPacket{}, fmt.Errorf("the batch is malformed: %w", d.err)
	}
	return p, nil
}
