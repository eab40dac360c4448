package admin

import (
	"context"
	"maps"
	"slices"

	"pets/internal/policy/access"
)

// Person is a caller that is no partner.
type Person struct {
	Name   string   `json:"name"`
	Rights []string `json:"rights"`
	// HasGrant is set for one that sees what a grant gives.
	HasGrant bool `json:"grant,omitempty"`
}

func (a *Admin) people() []Person {
	policy, names := a.Node.Guard.Access(), map[string]bool{}
	for _, caller := range policy.Callers {
		names[caller.Name] = true
	}
	people := []Person{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if caller := policy.Named(name); !a.Node.Partners.Lists(name) {
			people = append(people, Person{name, caller.Rights.Names(), caller.Grant != nil})
		}
	}
	return people
}

// AddPerson returns a new token, of which only the hash is kept.
func (a *Admin) AddPerson(ctx context.Context, person Person) (token string, err error) {
	rights, err := access.ParseRights(person.Rights)
	if err != nil {
		return "", refusal(Invalid, "%v", err)
	} else if rights == 0 {
		return "", refusal(Invalid, "give %s at least one right", person.Name)
	}
	end, err := a.begin(ctx)
	if err != nil {
		return "", err
	}
	defer end()
	if err := a.checkNewName(person.Name); err != nil {
		return "", err
	}
	token = access.NewToken()
	return token, a.add(ctx, person.Name, func(document *access.Document) { document.AddCaller(person.Name, token, rights) })
}

// RemovePerson revokes every token of a name.
func (a *Admin) RemovePerson(ctx context.Context, name string) error {
	end, err := a.begin(ctx)
	if err != nil {
		return err
	}
	defer end()
	if !slices.ContainsFunc(a.people(), func(person Person) bool { return person.Name == name }) {
		return refusal(Missing, "there is no person %.70q", name)
	}
	return a.change(ctx, name, func(document *access.Document) bool { return document.Remove(name) })
}
