package cases

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"pets/internal/source"
)

// The keys of the records, or their prefixes.
const (
	keyCount   = "cases/count"
	keyCase    = "cases/case/"    // by ID
	keyRecall  = "cases/recall/"  // the ID of the case of a recall
	keyVersion = "cases/version/" // by nonce, version and piece
	keyChanges = "cases/changes/" // by nonce and version
	keyLink    = "cases/link/"    // by the hash of a letter's token
	keyOpened  = "cases/opened/"  // when a supplier last opened cases
	keyEvent   = "cases/event/"   // for the webhook, in order of time
)

// A case with thousands of serials would not fit in a record as plain JSON.
const largestPlainCase = 1 << 20

func encodeCase(c *record) []byte {
	text := encode(c)
	if len(text) > largestPlainCase {
		return pack(text)
	}
	return text
}

func decodeCase(stored source.Record) (*record, error) {
	var text io.Reader = bytes.NewReader(stored.Value)
	var err error
	if !bytes.HasPrefix(stored.Value, []byte("{")) {
		text, err = gzip.NewReader(text)
	}
	c := new(record)
	if err == nil {
		err = json.NewDecoder(text).Decode(c)
	}
	if err != nil {
		return nil, fmt.Errorf("the record %s cannot be read: %w", stored.Key, err)
	}
	return c, nil
}

func (d *Desk) load(ctx context.Context, id string) (*record, source.Record, error) {
	if _, err := strconv.ParseUint(id, 10, 32); err != nil {
		return nil, source.Record{}, refusal(Unknown, "there is no case %.40q: a case's id is a number", id)
	}
	stored, err := d.Records.Record(ctx, keyCase+id)
	if err != nil {
		return nil, stored, err
	} else if stored.Value == nil {
		return nil, stored, refusal(Unknown, "there is no case %s", id)
	}
	c, err := decodeCase(stored)
	return c, stored, err
}

// all returns the cases, the newest first. They are shared, and must not be changed.
func (d *Desk) all(ctx context.Context) ([]*record, error) {
	stored, err := d.Records.Records(ctx, keyCase)
	if err != nil {
		return nil, err
	}
	d.decoding.Lock()
	defer d.decoding.Unlock()
	var all []*record
	for _, s := range stored {
		known := d.decoded[s.Key]
		if known.version != s.Version {
			if known.record, err = decodeCase(s); err != nil {
				return nil, err
			}
			d.decoded[s.Key] = decoded{known.record, s.Version}
		}
		all = append(all, known.record)
	}
	slices.SortFunc(all, func(a, b *record) int { return cmp.Or(len(b.ID)-len(a.ID), cmp.Compare(b.ID, a.ID)) })
	return all, nil
}

type decoded struct {
	*record
	version uint64
}

// change saves what edit makes of a case, with the other records that it returns. It calls edit again if it is overtaken.
func (d *Desk) change(ctx context.Context, id string, edit func(*record) ([]source.Record, error)) (*record, error) {
	for {
		c, stored, err := d.load(ctx, id)
		if err != nil {
			return nil, err
		}
		others, err := edit(c)
		if err == nil {
			err = d.save(ctx, c, stored, others...)
		}
		if !errors.Is(err, source.ErrOvertaken) {
			return c, err
		}
	}
}

// save first draws all that follows from a change.
func (d *Desk) save(ctx context.Context, c *record, stored source.Record, others ...source.Record) error {
	if d.PassOn && len(c.Received) > 0 && !c.isClosed() {
		c.passOn()
	}
	c.followSuppliers(d.PassOn)
	c.number()
	value := encodeCase(c)
	if bytes.Equal(value, stored.Value) && len(others) == 0 {
		return nil
	}
	stored.Value = value
	return d.Records.Save(ctx, slices.Concat(others, d.recordsOfEvents(c), []source.Record{stored})...)
}

// create gives a new case its ID, and saves it with some other records. Its error may be source.ErrOvertaken.
func (d *Desk) create(ctx context.Context, c *record, others ...source.Record) error {
	count, err := d.Records.Record(ctx, keyCount)
	if err != nil {
		return err
	}
	last, _ := strconv.Atoi(string(count.Value))
	for isTaken := true; isTaken; { // a restore may have added cases, and left the count
		last++
		stored, err := d.Records.Record(ctx, keyCase+strconv.Itoa(last))
		if isTaken = stored.Value != nil; err != nil {
			return err
		}
	}
	c.ID, c.Opened, c.Contact = strconv.Itoa(last), cmp.Or(c.Opened, now()), cmp.Or(c.Contact, d.Contact, d.Name)
	index, err := d.Records.Record(ctx, keyRecall+c.Recall)
	if err != nil {
		return err
	} else if id, err := d.idIn(ctx, index); err != nil || id != "" {
		return cmp.Or(err, source.ErrOvertaken)
	}
	c.Nonce, count.Value, index.Value = rand.Text(), []byte(c.ID), []byte(c.ID)
	return d.save(ctx, c, source.Record{Key: keyCase + c.ID}, append(others, count, index)...)
}

// idOf returns that of the case of a recall, if there is one.
func (d *Desk) idOf(ctx context.Context, recall string) (string, error) {
	stored, err := d.Records.Record(ctx, keyRecall+recall)
	if err != nil {
		return "", err
	}
	return d.idIn(ctx, stored)
}

// idIn passes over an entry that a restore has brought without its case.
func (d *Desk) idIn(ctx context.Context, index source.Record) (string, error) {
	if index.Value == nil {
		return "", nil
	}
	c, _, err := d.load(ctx, string(index.Value))
	if err != nil || keyRecall+c.Recall != index.Key {
		return "", err
	}
	return c.ID, nil
}
