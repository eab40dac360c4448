SPDXID: SPDXRef-DOCUMENT
creationInfo:
  created: 2026-03-02T10:00:00Z
  creators:
  - 'Tool: spdx-tools'
  licenseListVersion: 3.20
dataLicense: CC0-1.0
documentNamespace: https://sboms.example/scale
name: scale
packages:
- SPDXID: SPDXRef-scale
  downloadLocation: &none NOASSERTION
  filesAnalyzed: false
  name: scale
- SPDXID: SPDXRef-ink
  downloadLocation: *none
  externalRefs:
  - referenceCategory: PACKAGE_MANAGER
    referenceLocator: pkg:pypi/Ink_Well@1.10
    referenceType: purl
  filesAnalyzed: false
  name: Ink_Well
  versionInfo: 1.10
relationships:
- relatedSpdxElement: SPDXRef-scale
  relationshipType: DESCRIBES
  spdxElementId: SPDXRef-DOCUMENT
- relatedSpdxElement: SPDXRef-ink
  relationshipType: DEPENDS_ON
  spdxElementId: SPDXRef-scale
spdxVersion: SPDX-2.3
