<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02">
  <BkToCstmrStmt>
    <GrpHdr><MsgId>2026-24</MsgId><CreDtTm>2026-06-18T20:00:00</CreDtTm></GrpHdr>
    <Stmt>
      <Id>2026-24</Id><CreDtTm>2026-06-18T20:00:00</CreDtTm>
      <Acct><Id><IBAN>IT55Z9999999999000000000001</IBAN></Id></Acct>
      <Bal>
        <Tp><CdOrPrtry><Cd>OPBD</Cd></CdOrPrtry></Tp>
        <Amt Ccy="EUR">5000.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Dt><Dt>2026-06-15</Dt></Dt>
      </Bal>
      <Bal>
        <Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp>
        <Amt Ccy="EUR">51300.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Dt><Dt>2026-06-18</Dt></Dt>
      </Bal>
      <Ntry>
        <Amt Ccy="EUR">36300.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>
        <BookgDt><Dt>2026-06-16</Dt></BookgDt><ValDt><Dt>2026-06-16</Dt></ValDt>
        <AcctSvcrRef>2026-24-1</AcctSvcrRef><BkTxCd/>
        <NtryDtls><TxDtls><Refs><EndToEndId>S20260615019A58F90231</EndToEndId></Refs></TxDtls></NtryDtls>
      </Ntry>
      <Ntry>
        <Amt Ccy="EUR">10000.00</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>BOOK</Sts>
        <BookgDt><Dt>2026-06-16</Dt></BookgDt><ValDt><Dt>2026-06-16</Dt></ValDt>
        <AcctSvcrRef>2026-24-2</AcctSvcrRef><BkTxCd/>
        <NtryDtls><TxDtls><Refs><EndToEndId>S20260615A65F349578BB</EndToEndId></Refs></TxDtls></NtryDtls>
      </Ntry>
    </Stmt>
  </BkToCstmrStmt>
</Document>
