package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"time"

	"pets/internal/walk/protocol"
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

func (p *batchPacket) appendTo(buffer []byte, names *NameEncoder) []byte {
	ttl := 0
	for i := range p.Tasks {
		ttl = max(ttl, p.Tasks[i].TTL)
	}
	p.granted = p.Job.IsGranted()
	packet := Header{Type: TypeBatch, TTL: uint16(ttl), Query: p.Job.Query}.Append(buffer)
	packet = appendFlags(packet, p.flags())
	packet = binary.BigEndian.AppendUint64(packet, p.Job.Attempt)
	packet = appendMilliseconds(packet, p.TimeLeft)
	packet = appendMilliseconds(packet, p.patience)
	packet = appendText(packet, p.Job.Path)
	packet = appendWords(packet, p.Told)
	packet = appendNumber(packet, len(p.Tasks))
	for i := range p.Tasks {
		task := &p.Tasks[i]
		packet = append(packet, byte(task.Kind))
		packet = appendNumber(packet, task.Leaf)
		packet = appendNumber(packet, task.TTL)
		packet = names.appendTerm(packet, task.Node, task.Hint)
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
	return p.appendFields(appendWords(appendWords(appendWords(appendWords(packet, p.Via), p.Linked), p.Shunned), p.Tickets))
}

func (p *batchPacket) readExtension(d *decoder) {
	if strings.HasPrefix(d.rest, extensionMark) {
		d.take(len(extensionMark))
		d.flags(p.extendedFlags())
		p.Inquiry, p.Job.Branch, p.Job.Steps = d.uint64(), protocol.Mark(d.uint64()), protocol.Steps(strings.Clone(d.text()))
		p.Via, p.Linked = readWords[protocol.Mark](d), readWords[protocol.Instance](d)
		p.Shunned, p.Tickets = readWords[protocol.Instance](d), readWords[uint64](d)
		p.readFields(d)
	}
	if p.granted != p.Job.IsGranted() {
		d.fail(errors.New("its flag of a grant and its branch do not agree"))
	}
}

// The tags of the fields that end a batch. A server passes over one that it does not know, so
// a sender that depends on a field goes by the server's capabilities.
const (
	tagQueryTimeLeft = 1
	tagWantsOneState = 2
	tagInTime        = 3
	tagWantsAges     = 4
	tagQuestion      = 5
)

func appendField(packet []byte, tag int, value []byte) []byte {
	return append(appendNumber(appendNumber(packet, tag), len(value)), value...)
}

func (p *batchPacket) appendFields(packet []byte) []byte {
	if p.QueryTimeLeft > 0 {
		packet = appendField(packet, tagQueryTimeLeft, appendMilliseconds(nil, p.QueryTimeLeft))
	}
	if p.Job.WantsOneState {
		packet = appendField(packet, tagWantsOneState, nil)
	}
	if p.Job.WantsAges {
		packet = appendField(packet, tagWantsAges, nil)
	}
	if p.Question != "" {
		packet = appendField(packet, tagQuestion, []byte(p.Question))
	}
	if p.Job.InTime {
		packet = appendField(packet, tagInTime, p.appendTimes(nil))
	}
	return packet
}

func (p *batchPacket) timeFlags() []*bool { return []*bool{&p.Job.WantsTimes, &p.ForRecords} }

// appendTimes spells them once for each run of tasks that has the same.
func (p *batchPacket) appendTimes(field []byte) []byte {
	field = appendFlags(field, p.timeFlags())
	for first, next := 0, 1; first < len(p.Tasks); next++ {
		if next == len(p.Tasks) || p.Tasks[next].Times != p.Tasks[first].Times {
			field, first = appendText(appendNumber(field, next-first), p.Tasks[first].Times), next
		}
	}
	return field
}

func (p *batchPacket) readTimes(d *decoder) {
	p.Job.InTime = true
	d.flags(p.timeFlags())
	for tasks := p.Tasks; len(tasks) > 0 && d.err == nil; {
		count, times := int(d.number()), strings.Clone(d.text())
		if count <= 0 || count > len(tasks) {
			d.fail(errors.New("its times are not those of its tasks"))
			return
		}
		for i := range count {
			tasks[i].Times = times
		}
		tasks = tasks[count:]
	}
}

func (p *batchPacket) readFields(d *decoder) {
	for d.rest != "" {
		tag, value := d.number(), decoder{rest: d.text()}
		switch tag {
		case tagQueryTimeLeft:
			p.QueryTimeLeft = time.Duration(value.number()) * time.Millisecond
		case tagWantsOneState:
			p.Job.WantsOneState = true
		case tagWantsAges:
			p.Job.WantsAges = true
		case tagQuestion:
			p.Question = strings.Clone(value.rest)
		case tagInTime:
			p.readTimes(&value)
		}
		if value.err != nil {
			d.fail(value.err)
		}
	}
}

// AppendBatch adds a packet of type 2. Its sender waits so long for a sign of life.
func AppendBatch(buffer []byte, batch protocol.Batch, patience time.Duration, names *NameEncoder) []byte {
	return (&batchPacket{Batch: batch, patience: patience}).appendTo(buffer, names)
}

func appendMilliseconds(buffer []byte, duration time.Duration) []byte {
	return appendNumber(buffer, min(duration, 24*time.Hour).Milliseconds())
}

func decodeBatch(header Header, payload Body) (batchPacket, error) {
	var p batchPacket
	d := decoder{rest: payload.Text, words: payload.NameTable}
	d.flags(p.flags())
	p.Job.Query, p.Job.Attempt = header.Query, d.uint64()
	p.TimeLeft = time.Duration(d.number()) * time.Millisecond
	p.patience = time.Duration(d.number()) * time.Millisecond
	p.Job.Path = strings.Clone(d.text()) // it outlives the packet
	p.Told = readWords[protocol.Instance](&d)
	p.Tasks = make([]protocol.Task, d.countOfTerms(6))
	for i := range p.Tasks {
		task := &p.Tasks[i]
		task.Kind, task.Leaf, task.TTL = protocol.TaskKind(d.byte()), int(d.number()), int(d.number())
		task.Node, task.Hint = d.term()
	}
	if p.readExtension(&d); d.err != nil {
		return batchPacket{}, fmt.Errorf("the batch is malformed: %w", d.err)
	}
	return p, nil
}
