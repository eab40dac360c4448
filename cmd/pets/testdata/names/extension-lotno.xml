<e:EPCISDocument xmlns:e="urn:epcglobal:epcis:xsd:1" xmlns:gs1ushc="http://epcis.gs1us.org/hc/ns" schemaVersion="1.1"><EPCISBody><EventList>
<ObjectEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset><epcList><epc>urn:epc:id:sgtin:9521001.000001.S1</epc></epcList><action>ADD</action><SAPExtension><objAttributes><LOTNO>L7</LOTNO><DATEX>20281231</DATEX></objAttributes></SAPExtension></ObjectEvent>
<ObjectEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset><epcList><epc>urn:epc:id:sgtin:9521001.000001.S2</epc></epcList><action>ADD</action><SAPExtension><objAttributes><LOTNO>L8</LOTNO><DATEX>20281231</DATEX></objAttributes></SAPExtension></ObjectEvent>
</EventList></EPCISBody></e:EPCISDocument>
