<?xml version="1.0"?>
<!-- Recinto's own messages. They are framed as Optiq's are, and told apart by their schema id. -->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="recinto" id="7001" version="1" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <type name="requiredUint64" primitiveType="uint64"/>
    <type name="optionalUint32" primitiveType="uint32" presence="optional" nullValue="4294967295"/>
    <type name="char2" primitiveType="char" length="2"/>
    <type name="char500" primitiveType="char" length="500" description="UTF-8, padded with NULs"/>
  </types>
  <sbe:message name="Notice" id="1" description="The operator's words to the market">
    <field id="1" name="mDSeqNum" type="requiredUint64"/>
    <field id="2" name="eventTime" type="requiredUint64"/>
    <field id="3" name="symbolIndex" type="optionalUint32" presence="optional"/>
    <field id="4" name="instrumentGroupCode" type="char2"/>
    <field id="5" name="text" type="char500"/>
  </sbe:message>
</sbe:messageSchema>
