package result_test

import (
	"testing"

	"pets/internal/walk/result"
)

// The sentences are those of release 02cb28e, whose servers match some letter for letter.
func TestAnOlderServersSentenceIsReadAndWrittenAgain(t *testing.T) {
	type w = result.Warning
	for sentence, want := range map[string]w{
		"the step ^<http://x.example/p> is not granted":                              {Code: result.NotGranted, Subject: "^<http://x.example/p>"},
		"the TTL of 3 ran out with a step left":                                      {Code: result.TTLRanOut, Subject: "3"},
		"server spice mill keeps some nodes of this walk private":                    {Code: result.PrivateNodes, Server: "spice mill"},
		"no server knows :Bolt":                                                      {Code: result.UnknownStart, Subject: ":Bolt"},
		"no server that answered knows :Bolt; did you mean :Bolts, :Volt?":           {Code: result.UnheardStart, Subject: ":Bolt", Detail: ":Bolts, :Volt"},
		"a partner lets server a see nothing, so what it knows is not in the answer": {Code: result.PartnerClosed, Server: "a"},
		"partner b lets server a see nothing, so what it knows is not in the answer": {Code: result.PartnerClosed, Server: "a", Subject: "b"},
		"more nodes point to server a, which does not know them":                     {Code: result.UnknownAtHome, Server: "a"},
		"server {subject} keeps some nodes of this walk private":                     {Code: result.PrivateNodes, Server: "{subject}"},
		"something that no release says":                                             {Code: result.Hint, Detail: "something that no release says"},
	} {
		if got := result.ReadWarning(sentence); got != want || got.Message() != sentence {
			t.Errorf("%q is read as %+v, and written as %q", sentence, got, got.Message())
		}
	}
}

func TestAnErrorThatNoCodeFitsKeepsItsWords(t *testing.T) {
	for _, sentence := range []string{"it cannot be reached: dial tcp", "server other keeps some nodes of this walk private"} {
		got := result.ReadProblem(result.ProblemPeer, "a", sentence)
		if got.Reason() != result.Down || got.Message() != sentence {
			t.Errorf("%q is read as %+v", sentence, got)
		}
	}
}

func TestWorkThatAnOlderServerDroppedIsAProblem(t *testing.T) {
	const dropped = "the walk came to a node of server mine by more than 8 ways through grants, and what is granted only along the others may be missing"
	if problem, is := result.ReadWarning(dropped).AsProblem(); !is || problem.Server != "mine" || problem.Message() != dropped {
		t.Errorf("got %+v, %v", problem, is)
	}
	if _, is := result.ReadWarning("server a keeps some nodes of this walk private").AsProblem(); is {
		t.Error("any warning is a problem")
	}
}
