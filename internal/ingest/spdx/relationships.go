package spdx

import (
	"strings"

	"pets/internal/ingest/sbom"
)

// linkOf says which way a relationship runs, given which of its ends lie in other documents.
func linkOf(graph *sbom.Graph, relationship string, firstIsOutside, secondIsOutside bool) sbom.Direction {
	kind := strings.ToUpper(strings.TrimSpace(relationship))
	// A package that another document describes is made of what that document lists.
	switch {
	case kind == "DESCRIBED_BY" && secondIsOutside:
		return sbom.Down
	case kind == "DESCRIBES" && firstIsOutside:
		return sbom.Up
	case directionOf(kind) == 0:
		graph.Warn("%.80q is no relationship type of SPDX 2, and gives no link", relationship)
	}
	return directionOf(kind)
}

func directionOf(relationship string) sbom.Direction {
	switch relationship {
	case "CONTAINS", "DEPENDS_ON", "HAS_PREREQUISITE", "STATIC_LINK", "DYNAMIC_LINK", "GENERATED_FROM", "COPY_OF", "DESCRIBES":
		return sbom.Down
	case "CONTAINED_BY", "DEPENDENCY_OF", "BUILD_DEPENDENCY_OF", "DEV_DEPENDENCY_OF", "OPTIONAL_DEPENDENCY_OF",
		"PROVIDED_DEPENDENCY_OF", "RUNTIME_DEPENDENCY_OF", "TEST_DEPENDENCY_OF", "PREREQUISITE_FOR", "GENERATES",
		"OPTIONAL_COMPONENT_OF", "PACKAGE_OF", "DATA_FILE_OF", "FILE_ADDED", "PATCH_APPLIED", "EXPANDED_FROM_ARCHIVE", "DESCRIBED_BY":
		return sbom.Up
	case "AMENDS", "ANCESTOR_OF", "BUILD_TOOL_OF", "DEPENDENCY_MANIFEST_OF", "DESCENDANT_OF", "DEV_TOOL_OF",
		"DISTRIBUTION_ARTIFACT", "DOCUMENTATION_OF", "EXAMPLE_OF", "FILE_DELETED", "FILE_MODIFIED", "METAFILE_OF", "OTHER",
		"PATCH_FOR", "REQUIREMENT_DESCRIPTION_FOR", "SPECIFICATION_FOR", "TEST_CASE_OF", "TEST_OF", "TEST_TOOL_OF", "VARIANT_OF":
		return sbom.Unrelated
	default:
		return 0
	}
}
