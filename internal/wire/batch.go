package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"pets/internal/protocol"
)

// batchPacket is a packet of type 2.
type batchPacket struct {
	protocol.Batch
	// patience is how long the sender waits for a sign of life.
	patience time.Duration
	// granted makes a server that would ignore the extension refuse the packet.
	granted bool
}

// flags lists the packet's switches, from the lowest bit.
func (p *batchPacket) flags() []*bool {
	return []*bool{&p.Job.Private, &p.Job.MatchesOnly, &p.Job.Prune, &p.Job.ExactTTL, &p.Probe, &p.granted}
}

func (p *batchPacket) appendTo(buffer []byte) []byte {
	size, ttl := 128+len(p.Job.Path)+8*len(p.Told), 0
	for _, task := range p.Tasks {
		size, ttl = size+len(task.Node)+8, max(ttl, task.TTL)
	}
	p.granted = p.Job.IsGranted()
	packet := Header{Type: TypeBatch, TTL: uint16(ttl), Query: p.Job.Query}.Append(slices.Grow(buffer, size))
	packet = appendFlags(packet, p.flags())
	packet = binary.BigEndian.AppendUint64(packet, p.Job.Attempt)
	packet = appendMilliseconds(packet, p.TimeLeft)
	packet = appendMilliseconds(packet, p.patience)
	packet = appendText(packet, p.Job.Path)
	packet = appendWords(packet, p.Told)
	packet = appendNumber(packet, len(p.Tasks))
	for _, task := range p.Tasks {
		packet = append(packet, byte(task.Kind))
		packet = appendNumber(packet, task.Leaf)
		packet = appendNumber(packet, task.TTL)
		packet = appendText(packet, task.Node)
	}
	return p.appendExtension(packet)
}

// extensionMark begins what follows the tasks, which an older server ignores.
const extensionMark = "PET+"

func (p *batchPacket) extendedFlags() []*bool {
	return []*bool{&p.Job.Everywhere, &p.Job.Verdict, &p.Blind, &p.Unawaited}
}

func (p *batchPacket) appendExtension(packet []byte) []byte {
	packet = appendFlags(append(packet, extensionMark...), p.extendedFlags())
	packet = binary.BigEndian.AppendUint64(packet, p.Inquiry)
	packet = binary.BigEndian.AppendUint64(packet, uint64(p.Job.Branch))
	packet = appendText(packet, p.Job.Steps)
	return appendWords(appendWords(appendWords(appendWords(packet, p.Via), p.Linked), p.Shunned), p.Tickets)
}

func (p *batchPacket) readExtension(d *decoder) {
	if strings.HasPrefix(d.rest, extensionMark) {
		d.take(len(extensionMark))
		d.flags(p.extendedFlags())
		p.Inquiry, p.Job.Branch, p.Job.Steps = d.uint64(), protocol.Mark(d.uint64()), protocol.Steps(strings.Clone(d.text()))
		p.Via, p.Linked = readWords[protocol.Mark](d), readWords[protocol.Instance](d)
		p.Shunned, p.Tickets = readWords[protocol.Instance](d), readWords[uint64](d)
	}
	if p.granted != p.Job.IsGranted() {
		d.fail(errors.New("its flag of a grant and its branch do not agree"))
	}
}

// AppendBatch adds a packet of type 2. Its sender waits so long for a sign of life.
func AppendBatch(buffer []byte, batch protocol.Batch, patience time.Duration) []byte {
	return (&batchPacket{Batch: batch, patience: patience}).appendTo(buffer)
}

func appendMilliseconds(buffer []byte, duration time.Duration) []byte {
	return appendNumber(buffer, min(duration, 24*time.Hour).Milliseconds())
}

func decodeBatch(header Header, payload string) (batchPacket, error) {
	var p batchPacket
	d := decoder{rest: payload}
	d.flags(p.flags())
	p.Job.Query, p.Job.Attempt = header.Query, d.uint64()
	p.TimeLeft = time.Duration(d.number()) * time.Millisecond
	p.patience = time.Duration(d.number()) * time.Millisecond
	p.Job.Path = strings.Clone(d.text()) // it outlives the packet
	p.Told = readWords[protocol.Instance](&d)
	p.Tasks = make([]protocol.Task, d.count(6))
	for i := range p.Tasks {
		p.Tasks[i] = protocol.Task{Kind: protocol.TaskKind(d.byte()), Leaf: int(d.number()), TTL: int(d.number()), Node: d.term()}
	}
	if p.readExtension(&d); d.err != nil {
		return batchPacket{}, fmt.Errorf("the batch is malformed: %w", d.err)
	}
	return p, nil
}
