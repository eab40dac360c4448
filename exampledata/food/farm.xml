<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up farm, on EPCIS 1.2. It logged basil as sent to the cannery, and then declared that an error.
     Its crate 7 took tomatoes to a restaurant, came back, and then took the basil to the kitchen. -->
<epcis:EPCISDocument xmlns:epcis="urn:epcglobal:epcis:xsd:1" xmlns:cbvmda="urn:epcglobal:cbv:mda" schemaVersion="1.2" creationDate="2026-08-31T18:00:00+02:00">
  <EPCISHeader><extension><EPCISMasterData><VocabularyList>
    <Vocabulary type="urn:epcglobal:epcis:vtype:EPCClass"><VocabularyElementList>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521001.000001.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:idpat:sgtin:9521001.000002.*"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Basil</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000001.T-0811"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes, lot T-0811</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000001.T-0812"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Plum tomatoes, lot T-0812</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:class:lgtin:9521001.000002.B-0812"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Basil, lot B-0812</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:grai:9521001.00001.7"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Crate 7</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:SourceDest"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:pgln:9521001.00000"><attribute id="urn:epcglobal:cbv:mda#name">Greenhollow Farm</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521003.00000"><attribute id="urn:epcglobal:cbv:mda#name">Redbrook Cannery</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521004.00000"><attribute id="urn:epcglobal:cbv:mda#name">Copperpot Kitchen</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:pgln:9521007.00000"><attribute id="urn:epcglobal:cbv:mda#name">Millrace Inn</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
    <Vocabulary type="urn:epcglobal:epcis:vtype:ReadPoint"><VocabularyElementList>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00001.0"><attribute id="urn:epcglobal:cbv:mda#name">River field</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00002.0"><attribute id="urn:epcglobal:cbv:mda#name">Hill field</attribute></VocabularyElement>
      <VocabularyElement id="urn:epc:id:sgln:9521001.00003.0"><attribute id="urn:epcglobal:cbv:mda#name">Greenhollow packing shed</attribute></VocabularyElement>
    </VocabularyElementList></Vocabulary>
  </VocabularyList></EPCISMasterData></extension></EPCISHeader>
  <EPCISBody><EventList>
    <ObjectEvent>
      <eventTime>2026-08-11T07:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:a07590e9-1207-5220-b2db-12ea6734eff6</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00001.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0811</epcClass><quantity>2420</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <AggregationEvent>
      <eventTime>2026-08-11T09:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:bfee77cc-6efb-53d9-a18c-c472adfec7ca</eventID>
      </baseExtension>
      <parentID>urn:epc:id:grai:9521001.00001.7</parentID>
      <childEPCs/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:packing</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <childQuantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0811</epcClass><quantity>20</quantity><uom>KGM</uom></quantityElement>
        </childQuantityList>
      </extension>
    </AggregationEvent>
    <ObjectEvent>
      <eventTime>2026-08-11T10:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:dd31d697-2773-570b-9453-46fdd88207dd</eventID>
      </baseExtension>
      <epcList><epc>urn:epc:id:grai:9521001.00001.7</epc></epcList>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <bizTransactionList><bizTransaction type="urn:epcglobal:cbv:btt:desadv">urn:epcglobal:cbv:bt:9521001000000:GF-311</bizTransaction></bizTransactionList>
      <extension>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521007.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <AggregationEvent>
      <eventTime>2026-08-11T17:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:2af36a37-7f6f-5d47-b10d-79753f4e8681</eventID>
      </baseExtension>
      <parentID>urn:epc:id:grai:9521001.00001.7</parentID>
      <childEPCs/>
      <action>DELETE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:unpacking</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
    </AggregationEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T07:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:cf2f536d-a0dc-5a83-b4f0-0ec2212d7523</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00002.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0812</epcClass><quantity>1800</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T09:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:1c08178e-b9a6-545f-bb0f-26a11f357188</eventID>
      </baseExtension>
      <epcList/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:commissioning</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00002.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <ilmd><cbvmda:countryOfOrigin>IT</cbvmda:countryOfOrigin></ilmd>
      </extension>
    </ObjectEvent>
    <AggregationEvent>
      <eventTime>2026-08-12T10:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:a069028f-3668-55e4-a48c-57a4e56015f2</eventID>
      </baseExtension>
      <parentID>urn:epc:id:grai:9521001.00001.7</parentID>
      <childEPCs/>
      <action>ADD</action>
      <bizStep>urn:epcglobal:cbv:bizstep:packing</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <childQuantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </childQuantityList>
      </extension>
    </AggregationEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T14:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:46acd243-9fa0-5f04-b86c-7f68412b9684</eventID>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <bizTransactionList><bizTransaction type="urn:epcglobal:cbv:btt:desadv">urn:epcglobal:cbv:bt:9521001000000:GF-312</bizTransaction></bizTransactionList>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0811</epcClass><quantity>2400</quantity><uom>KGM</uom></quantityElement>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000001.T-0812</epcClass><quantity>1800</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:3f873970-0cea-52af-b089-0bca7100c89c</eventID>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:00:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:3f873970-0cea-52af-b089-0bca7100c89c</eventID>
        <errorDeclaration><declarationTime>2026-08-12T17:00:00+02:00</declarationTime><reason>urn:epcglobal:cbv:er:incorrect_data</reason></errorDeclaration>
      </baseExtension>
      <epcList/>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521003.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
    <ObjectEvent>
      <eventTime>2026-08-12T15:05:00+02:00</eventTime>
      <eventTimeZoneOffset>+02:00</eventTimeZoneOffset>
      <baseExtension>
        <eventID>urn:uuid:22d05d1e-bc43-5ce6-9b81-9742b750db7c</eventID>
      </baseExtension>
      <epcList><epc>urn:epc:id:grai:9521001.00001.7</epc></epcList>
      <action>OBSERVE</action>
      <bizStep>urn:epcglobal:cbv:bizstep:shipping</bizStep>
      <readPoint><id>urn:epc:id:sgln:9521001.00003.0</id></readPoint>
      <bizTransactionList><bizTransaction type="urn:epcglobal:cbv:btt:desadv">urn:epcglobal:cbv:bt:9521001000000:GF-313</bizTransaction></bizTransactionList>
      <extension>
        <quantityList>
          <quantityElement><epcClass>urn:epc:class:lgtin:9521001.000002.B-0812</epcClass><quantity>30</quantity><uom>KGM</uom></quantityElement>
        </quantityList>
        <sourceList><source type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521001.00000</source></sourceList>
        <destinationList><destination type="urn:epcglobal:cbv:sdt:owning_party">urn:epc:id:pgln:9521004.00000</destination></destinationList>
      </extension>
    </ObjectEvent>
  </EventList></EPCISBody>
</epcis:EPCISDocument>
