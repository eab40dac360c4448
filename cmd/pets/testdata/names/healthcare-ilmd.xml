<e:EPCISDocument xmlns:e="urn:epcglobal:epcis:xsd:1" xmlns:gs1ushc="http://epcis.gs1us.org/hc/ns" schemaVersion="1.1"><EPCISBody><EventList>
<ObjectEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset><epcList><epc>urn:epc:id:sgtin:9521001.000001.S1</epc></epcList><action>ADD</action><extension><ilmd><gs1ushc:lotNumber>L7</gs1ushc:lotNumber></ilmd></extension></ObjectEvent>
<ObjectEvent><eventTime>2026-03-01T08:00:00Z</eventTime><eventTimeZoneOffset>+00:00</eventTimeZoneOffset><epcList><epc>urn:epc:id:sgtin:9521001.000001.S2</epc></epcList><action>ADD</action><extension><ilmd><gs1ushc:lotNumber>L8</gs1ushc:lotNumber></ilmd></extension></ObjectEvent>
</EventList></EPCISBody></e:EPCISDocument>
