package query_test

import (
	"slices"
	"testing"

	"pets/internal/testkit/nettest"
)

func TestAnEmptyAnswerHintsAtASlip(t *testing.T) {
	network := nettest.Start(t, nettest.Data{
		"a": nettest.Turtle(t, `
			:Bike :hasInput :Bolt, :Frame ; <x:madeIn> :Sweden ; :secretPrice 9 . :secretPrice nodeOntology:private true .
			:Bolt nodeOntology:pointsToServer :B . :B nodeOntology:hasIP "b" .`),
		"b": nettest.Turtle(t, `:Bolt :hasInput :Wire ; :colour "grey" . :Nail :hasInput :Zinc_Batch .`),
	}, nettest.Options{})
	const lacks = "server a has no edge with minecraft:"
	for query, want := range map[string][]string{
		"Bike/hasinput":                       {lacks + "hasinput; did you mean minecraft:hasInput?"},
		"Bike/{hasInput/hasInpt}*":            {lacks + "hasInpt; did you mean minecraft:hasInput?"},
		"Bike/{hasInpt/colour}*":              {lacks + "hasInpt; did you mean minecraft:hasInput?"},
		"Bike/madeIn":                         {lacks + "madeIn; did you mean <x:madeIn>?"},
		"MATCH ALL p = (Bike)-[hasInpt+]->()": {lacks + "hasInpt; did you mean minecraft:hasInput?"},

		"MATCH ALL p = (Bike)-[hasInput+]->(Zinc_Bach)":  {"no server knows minecraft:Zinc_Bach; did you mean minecraft:Zinc_Batch?"},
		"MATCH ALL p = (Zinc_Bach)<-[hasInput+]-(Bike)":  {"no server knows minecraft:Zinc_Bach; did you mean minecraft:Zinc_Batch?"},
		"MATCH ALL p = (Bike)-[hasInput+]->(Zinc_Batch)": nil,

		"Frame/hasInput*":         nil,
		"Frame/colour":            nil,
		"Bike/secretPrise":        nil,
		"Bike/{hasInput|hasInpt}": nil,
	} {
		if answer := network["a"].Ask(t, query); !slices.Equal(answer.Warnings, want) || !answer.Complete {
			t.Errorf("%s: got the warnings %q and the errors %v, want %q", query, answer.Warnings, answer.Errors, want)
		}
	}
}
