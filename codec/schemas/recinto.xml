<?xml version="1.0"?>
<!-- Recinto's own messages. They are framed as Optiq's are, and told apart by their schema id.
     An enumeration is null at 255. Money is in hundredths, and a date is a count of days since 1970. -->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="recinto" id="7001" version="1" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
    </composite>
    <type name="optionalUint16" primitiveType="uint16" presence="optional" nullValue="65535"/>
    <type name="optionalUint32" primitiveType="uint32" presence="optional" nullValue="4294967295"/>
    <type name="optionalUint64" primitiveType="uint64" presence="optional" nullValue="18446744073709551615"/>
    <type name="optionalInt32" primitiveType="int32" presence="optional" nullValue="-2147483648"/>
    <type name="optionalInt64" primitiveType="int64" presence="optional" nullValue="-9223372036854775808"/>
    <type name="char2" primitiveType="char" length="2" description="UTF-8, padded with NULs"/>
    <type name="char8" primitiveType="char" length="8" description="UTF-8, padded with NULs"/>
    <type name="char16" primitiveType="char" length="16" description="UTF-8, padded with NULs"/>
    <type name="char500" primitiveType="char" length="500" description="UTF-8, padded with NULs"/>
    <enum name="Side" encodingType="uint8">
      <validValue name="Buy">1</validValue>
      <validValue name="Sell">2</validValue>
      <validValue name="Cross">3</validValue>
    </enum>
    <enum name="OrderType" encodingType="uint8">
      <validValue name="Market">1</validValue>
      <validValue name="Limit">2</validValue>
      <validValue name="StopMarket">3</validValue>
      <validValue name="StopLimit">4</validValue>
      <validValue name="PrimaryPeg">5</validValue>
      <validValue name="MarketToLimit">6</validValue>
      <validValue name="MarketPeg">7</validValue>
      <validValue name="MidPointPeg">8</validValue>
      <validValue name="AveragePrice">9</validValue>
      <validValue name="Iceberg">10</validValue>
      <validValue name="AuctionVolumeDiscovery">14</validValue>
    </enum>
    <enum name="TimeInForce" encodingType="uint8">
      <validValue name="Day">0</validValue>
      <validValue name="GoodTillCancel">1</validValue>
      <validValue name="ValidForUncrossing">2</validValue>
      <validValue name="ImmediateOrCancel">3</validValue>
      <validValue name="FillOrKill">4</validValue>
      <validValue name="GoodTillTime">5</validValue>
      <validValue name="GoodTillDate">6</validValue>
      <validValue name="ValidForClosing">7</validValue>
      <validValue name="ValidForSession">8</validValue>
    </enum>
    <enum name="TradingCapacity" encodingType="uint8">
      <validValue name="OwnAccount">1</validValue>
      <validValue name="MatchedPrincipal">2</validValue>
      <validValue name="AnyOther">3</validValue>
    </enum>
    <enum name="AccountType" encodingType="uint8">
      <validValue name="Client">1</validValue>
      <validValue name="House">2</validValue>
      <validValue name="Ro">4</validValue>
      <validValue name="AssignedBroker">5</validValue>
      <validValue name="LiquidityProvider">6</validValue>
      <validValue name="RelatedParty">7</validValue>
      <validValue name="StructuredProduct">8</validValue>
      <validValue name="OmegaClient">14</validValue>
      <validValue name="CeresClient">15</validValue>
    </enum>
    <enum name="LpRole" encodingType="uint8">
      <validValue name="MarketMaker">1</validValue>
      <validValue name="Retail">3</validValue>
      <validValue name="Rfq">12</validValue>
    </enum>
    <set name="ExecutionInstruction" encodingType="uint8">
      <choice name="StpResting">0</choice>
      <choice name="StpIncoming">1</choice>
      <choice name="DisclosedQuantityRandomization">2</choice>
      <choice name="DisabledCancelOnDisconnect">3</choice>
      <choice name="RfqAnswer">4</choice>
      <choice name="RfqConfirmation">5</choice>
      <choice name="Conditional">6</choice>
      <choice name="StpBoth">7</choice>
    </set>
    <set name="MifidIndicators" encodingType="uint8">
      <choice name="Dea">0</choice>
      <choice name="InvestmentAlgo">1</choice>
      <choice name="ExecutionAlgo">2</choice>
    </set>
    <enum name="TriggeredTimeInForce" encodingType="uint8">
      <validValue name="Day">0</validValue>
      <validValue name="GoodTillCancel">1</validValue>
      <validValue name="ImmediateOrCancel">3</validValue>
      <validValue name="GoodTillDate">6</validValue>
    </enum>
    <enum name="ParkingAction" encodingType="uint8">
      <validValue name="Park">1</validValue>
      <validValue name="Activate">2</validValue>
    </enum>
    <enum name="RefundKind" encodingType="uint8">
      <validValue name="Keep">0</validValue>
      <validValue name="All">1</validValue>
      <validValue name="Amount">2</validValue>
      <validValue name="Above">3</validValue>
    </enum>
    <enum name="Flag" encodingType="uint8">
      <validValue name="No">0</validValue>
      <validValue name="Yes">1</validValue>
    </enum>
    <enum name="TopUpStatus" encodingType="uint8">
      <validValue name="Waiting">0</validValue>
      <validValue name="Validated">1</validValue>
      <validValue name="Refused">2</validValue>
    </enum>
    <enum name="PostingKind" encodingType="uint8">
      <validValue name="Load">0</validValue>
      <validValue name="TopUp">1</validValue>
      <validValue name="Refund">2</validValue>
      <validValue name="Correction">3</validValue>
      <validValue name="Delivery">4</validValue>
    </enum>
    <enum name="InvoiceStatus" encodingType="uint8">
      <validValue name="Opened">0</validValue>
      <validValue name="Open">1</validValue>
      <validValue name="Paid">2</validValue>
      <validValue name="Cancelled">3</validValue>
    </enum>
    <enum name="ShortfallStatus" encodingType="uint8">
      <validValue name="Opened">0</validValue>
      <validValue name="Open">1</validValue>
      <validValue name="Cleared">2</validValue>
    </enum>
    <enum name="ViewAction" encodingType="uint8">
      <validValue name="Clear">0</validValue>
      <validValue name="Add">1</validValue>
      <validValue name="Reduce">2</validValue>
      <validValue name="Remove">3</validValue>
      <validValue name="Whole">4</validValue>
    </enum>
  </types>
  <sbe:message name="Notice" id="7000" description="The operator's words to the market, on the channel of reference data and trades">
    <field id="1" name="mDSeqNum" type="optionalUint64"/>
    <field id="2" name="eventTime" type="optionalUint64"/>
    <field id="3" name="symbolIndex" type="optionalUint32"/>
    <field id="4" name="instrumentGroupCode" type="char2"/>
    <field id="5" name="text" type="char500"/>
  </sbe:message>
  <sbe:message name="NewParkedOrder" id="7001" description="Enters an order that stays outside the book until it is activated">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="symbolIndex" type="optionalUint32"/>
    <field id="6" name="orderSide" type="Side"/>
    <field id="7" name="orderType" type="OrderType"/>
    <field id="8" name="timeInForce" type="TimeInForce"/>
    <field id="9" name="orderPx" type="optionalInt64"/>
    <field id="10" name="orderQty" type="optionalUint64"/>
    <field id="11" name="executionWithinFirmShortCode" type="optionalInt32"/>
    <field id="12" name="investmentDecisionWFirmShortCode" type="optionalInt32"/>
    <field id="13" name="clientIdentificationShortcode" type="optionalInt32"/>
    <field id="14" name="tradingCapacity" type="TradingCapacity"/>
    <field id="15" name="accountType" type="AccountType"/>
    <field id="16" name="lPRole" type="LpRole"/>
    <field id="17" name="executionInstruction" type="ExecutionInstruction"/>
    <field id="18" name="mifidIndicators" type="MifidIndicators"/>
    <field id="19" name="sTPID" type="optionalUint16"/>
    <field id="20" name="stopPx" type="optionalInt64"/>
    <field id="21" name="disclosedQty" type="optionalUint64"/>
    <field id="22" name="orderExpirationTime" type="optionalUint32"/>
    <field id="23" name="orderExpirationDate" type="optionalUint16"/>
    <field id="24" name="stopTriggeredTimeInForce" type="TriggeredTimeInForce"/>
  </sbe:message>
  <sbe:message name="ParkingRequest" id="7002" description="Takes an order out of the book and keeps it, or puts a parked one in">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="symbolIndex" type="optionalUint32"/>
    <field id="6" name="orderID" type="optionalUint64"/>
    <field id="7" name="origClientOrderID" type="optionalInt64"/>
    <field id="8" name="action" type="ParkingAction"/>
  </sbe:message>
  <sbe:message name="DeclarationChange" id="7003" description="Gives new terms to a declaration that has not been confirmed">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="symbolIndex" type="optionalUint32"/>
    <field id="6" name="declarationID" type="optionalUint64"/>
    <field id="7" name="quantity" type="optionalUint64"/>
    <field id="8" name="price" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="StatementRequest" id="7004" description="Asks how the sender's account stands">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="TopUpRequest" id="7005" description="Says that so much has been paid in">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="amount" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="RefundInstruction" id="7006" description="Changes the standing instruction for the deposit">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="refundKind" type="RefundKind"/>
    <field id="6" name="amount" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="InvoiceConfirmation" id="7007" description="Confirms that an invoice has been sent, or received">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="invoiceID" type="optionalUint64"/>
  </sbe:message>
  <sbe:message name="CounterpartyRequest" id="7008" description="Lists a firm as unacceptable, or takes it off the list">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="counterparty" type="char8"/>
    <field id="6" name="unacceptable" type="Flag"/>
  </sbe:message>
  <sbe:message name="ViewRequest" id="7009" description="Asks for the sender's own view of a book that is not public, and for every change to it">
    <field id="1" name="clMsgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="sendingTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
    <field id="5" name="symbolIndex" type="optionalUint32"/>
  </sbe:message>
  <sbe:message name="RequestAck" id="7101" description="A request that is not about an order has been carried out, and all its news has been sent">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="clientOrderID" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="Funds" id="7102" description="An account's cash">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="account" type="char16"/>
    <field id="5" name="deposit" type="optionalInt64"/>
    <field id="6" name="committed" type="optionalInt64"/>
    <field id="7" name="available" type="optionalInt64"/>
    <field id="8" name="locked" type="optionalInt64"/>
    <field id="9" name="blocked" type="optionalInt64"/>
    <field id="10" name="refundKind" type="RefundKind"/>
    <field id="11" name="refundAmount" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="Holding" id="7103" description="An account's certificates of one instrument">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="symbolIndex" type="optionalUint32"/>
    <field id="5" name="held" type="optionalUint64"/>
    <field id="6" name="committed" type="optionalUint64"/>
    <field id="7" name="locked" type="optionalUint64"/>
  </sbe:message>
  <sbe:message name="TopUp" id="7104" description="Something became of a top-up">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="topUpID" type="optionalUint64"/>
    <field id="5" name="amount" type="optionalInt64"/>
    <field id="6" name="status" type="TopUpStatus"/>
  </sbe:message>
  <sbe:message name="Posting" id="7105" description="An account has gained so much cash, or so many certificates, other than by a trade">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="kind" type="PostingKind"/>
    <field id="5" name="amount" type="optionalInt64"/>
    <field id="6" name="symbolIndex" type="optionalUint32"/>
    <field id="7" name="quantity" type="optionalInt64"/>
  </sbe:message>
  <sbe:message name="Invoice" id="7106" description="Something became of a trade that is locked until its invoice is confirmed">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="invoiceID" type="optionalUint64"/>
    <field id="5" name="symbolIndex" type="optionalUint32"/>
    <field id="6" name="tradeDate" type="optionalUint16"/>
    <field id="7" name="executionID" type="optionalUint32"/>
    <field id="8" name="side" type="Side"/>
    <field id="9" name="price" type="optionalInt64"/>
    <field id="10" name="quantity" type="optionalUint64"/>
    <field id="11" name="amount" type="optionalInt64"/>
    <field id="12" name="buyerConfirmed" type="optionalUint16"/>
    <field id="13" name="sellerConfirmed" type="optionalUint16"/>
    <field id="14" name="documented" type="optionalUint16"/>
    <field id="15" name="status" type="InvoiceStatus"/>
  </sbe:message>
  <sbe:message name="Shortfall" id="7107" description="Something became of a trade whose seller has yet to deliver">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="symbolIndex" type="optionalUint32"/>
    <field id="5" name="tradeDate" type="optionalUint16"/>
    <field id="6" name="executionID" type="optionalUint32"/>
    <field id="7" name="side" type="Side"/>
    <field id="8" name="missing" type="optionalUint64"/>
    <field id="9" name="blocked" type="optionalInt64"/>
    <field id="10" name="overdue" type="Flag"/>
    <field id="11" name="status" type="ShortfallStatus"/>
  </sbe:message>
  <sbe:message name="Counterparty" id="7108" description="Whether the member's firm lists another as unacceptable">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="counterparty" type="char8"/>
    <field id="5" name="unacceptable" type="Flag"/>
  </sbe:message>
  <sbe:message name="ViewUpdate" id="7109" description="A change to a book as this member may see it">
    <field id="1" name="msgSeqNum" type="optionalUint32"/>
    <field id="2" name="firmID" type="char8"/>
    <field id="3" name="eventTime" type="optionalUint64"/>
    <field id="4" name="symbolIndex" type="optionalUint32"/>
    <field id="5" name="action" type="ViewAction"/>
    <field id="6" name="orderSide" type="Side"/>
    <field id="7" name="orderPx" type="optionalInt64"/>
    <field id="8" name="orderPriority" type="optionalUint64"/>
    <field id="9" name="orderQty" type="optionalUint64"/>
    <field id="10" name="own" type="Flag"/>
  </sbe:message>
</sbe:messageSchema>
