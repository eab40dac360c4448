package spdx3

import (
	"strings"

	"pets/internal/ingest/sbom"
)

// inCamelCase mends a type that is written as in SPDX 2, such as DEPENDS_ON.
func inCamelCase(relationship string) string {
	if relationship != strings.ToUpper(relationship) {
		return relationship
	}
	words := strings.Split(strings.ToLower(relationship), "_")
	for i, word := range words {
		if i > 0 && word != "" {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, "")
}

// directionOf also knows the spellings of SPDX 3.0.0.
func directionOf(relationship string) sbom.Direction {
	switch relationship {
	case "contains", "dependsOn", "hasOptionalDependency", "hasProvidedDependency", "hasPrerequisite", "hasPrerequsite",
		"hasStaticLink", "hasDynamicLink", "hasOptionalComponent", "hasDataFile", "hasAddedFile", "patchedBy", "expandsTo",
		"hasInput", "hasInputs", "trainedOn", "describes":
		return sbom.Down
	case "generates", "hasOutput", "hasOutputs", "copiedTo", "packagedBy", "hasDistributionArtifact":
		return sbom.Up
	case "affects", "amendedBy", "ancestorOf", "availableFrom", "configures", "coordinatedBy", "delegatedTo", "descendantOf",
		"doesNotAffect", "exploitCreatedBy", "fixedBy", "fixedIn", "foundBy", "hasAssessmentFor", "hasAssociatedVulnerability",
		"hasConcludedLicense", "hasDeclaredLicense", "hasDeletedFile", "hasDependencyManifest",
		"hasDocumentation", "hasEvidence", "hasExample", "hasHost", "hasMetadata", "hasRequirement", "hasSpecification",
		"hasTest", "hasTestCase", "hasVariant", "invokedBy", "modifiedBy", "other", "publishedBy", "reportedBy",
		"republishedBy", "serializedInArtifact", "testedOn", "underInvestigationFor", "usesTool":
		return sbom.Unrelated
	default:
		return 0
	}
}
