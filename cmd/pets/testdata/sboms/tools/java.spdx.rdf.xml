<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:spdx="http://spdx.org/rdf/terms#">
  <spdx:SpdxDocument rdf:about="https://sboms.example/meter#SPDXRef-DOCUMENT">
    <spdx:specVersion>SPDX-2.3</spdx:specVersion>
    <spdx:name>meter</spdx:name>
    <spdx:relationship><spdx:Relationship>
      <spdx:relationshipType rdf:resource="http://spdx.org/rdf/terms#relationshipType_describes"/>
      <spdx:relatedSpdxElement><spdx:Package rdf:about="https://sboms.example/meter#SPDXRef-meter">
        <spdx:name>meter</spdx:name>
        <spdx:hasFile><spdx:File rdf:about="https://sboms.example/meter#SPDXRef-binary">
          <spdx:fileName>./meter.bin</spdx:fileName>
          <spdx:relationship><spdx:Relationship>
            <spdx:relationshipType rdf:resource="http://spdx.org/rdf/terms#relationshipType_staticLink"/>
            <spdx:relatedSpdxElement rdf:resource="https://sboms.example/meter#SPDXRef-coil"/>
          </spdx:Relationship></spdx:relationship>
        </spdx:File></spdx:hasFile>
      </spdx:Package></spdx:relatedSpdxElement>
    </spdx:Relationship></spdx:relationship>
  </spdx:SpdxDocument>
  <spdx:Package rdf:about="https://sboms.example/meter#SPDXRef-coil">
    <spdx:name>coil</spdx:name>
    <spdx:externalRef><spdx:ExternalRef>
      <spdx:referenceCategory rdf:resource="http://spdx.org/rdf/terms#referenceCategory_packageManager"/>
      <spdx:referenceType><spdx:ReferenceType rdf:about="http://spdx.org/rdf/references/purl"/></spdx:referenceType>
      <spdx:referenceLocator>pkg:cargo/coil@0.9.2</spdx:referenceLocator>
    </spdx:ExternalRef></spdx:externalRef>
  </spdx:Package>
</rdf:RDF>
