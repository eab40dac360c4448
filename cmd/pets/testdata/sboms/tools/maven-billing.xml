<?xml version="1.0" encoding="UTF-8"?>
<bom serialNumber="urn:uuid:5e0c1a52-7d3b-4c69-9f10-000000000004" version="1" xmlns="http://cyclonedx.org/schema/bom/1.5">
  <metadata>
    <component type="library" bom-ref="pkg:maven/org.example/billing@1.0.0-SNAPSHOT?type=war"><group>org.example</group><name>billing</name><version>1.0.0-SNAPSHOT</version><purl>pkg:maven/org.example/billing@1.0.0-SNAPSHOT?type=war</purl></component>
  </metadata>
  <components>
    <component type="library" bom-ref="pkg:maven/org.example/wire@1.4?type=jar"><group>org.example</group><name>wire</name><version>1.4</version><purl>pkg:maven/org.example/wire@1.4?type=jar</purl></component>
    <component type="library" bom-ref="pkg:maven/org.example/scribe@2.17.0?type=jar"><group>org.example</group><name>scribe</name><version>2.17.0</version><purl>pkg:maven/org.example/scribe@2.17.0?type=jar</purl></component>
  </components>
  <dependencies>
    <dependency ref="pkg:maven/org.example/billing@1.0.0-SNAPSHOT?type=war"><dependency ref="pkg:maven/org.example/wire@1.4?type=jar"/></dependency>
    <dependency ref="pkg:maven/org.example/wire@1.4?type=jar"><dependency ref="pkg:maven/org.example/scribe@2.17.0?type=jar"/></dependency>
    <dependency ref="pkg:maven/org.example/scribe@2.17.0?type=jar"></dependency>
  </dependencies>
</bom>
