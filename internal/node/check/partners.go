package check

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/agnivade/levenshtein"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/wire/partners"
)

// sampleSize is how many of a partner's names are held against this server's.
const sampleSize = 40

// Partners adds what is amiss with a server's partners to its report.
func (r *Report) Partners(ctx context.Context, roster *partners.Roster, own source.Catalog, private bool) {
	for _, status := range roster.Statuses(private) {
		r.PartnerCount++
		text := fmt.Sprintf("partner %s is %s: %s", status.Name, status.State, status.Note)
		switch {
		case status.State == partners.Down || status.State == partners.Refused:
			r.Faults = append(r.Faults, text)
		case status.State != partners.Older && status.Things == 0 && roster.Lists(status.Name):
			r.Faults = append(r.Faults, fmt.Sprintf("no shared names: no thing has the same name here and at partner %s, which is nearly always a difference of spelling%s",
				status.Name, nearPair(ctx, own, roster.Sample(ctx, status.Name))))
		case status.State != partners.Linked:
			r.Warnings = append(r.Warnings, text)
		}
	}
	slices.Sort(r.Faults)
}

// nearPair shows one of their names beside the one of ours that is most like it.
func nearPair(ctx context.Context, own source.Catalog, theirs []rdf.Term) string {
	pair, least := "", math.MaxInt
	for _, their := range theirs[:min(len(theirs), sampleSize)] {
		for _, our := range source.NearNames(ctx, own, their) {
			if distance := levenshtein.ComputeDistance(our.LocalName(), their.LocalName()); distance < least {
				pair, least = fmt.Sprintf("; it has %s, and this server %s", their, our), distance
			}
		}
	}
	return pair
}
