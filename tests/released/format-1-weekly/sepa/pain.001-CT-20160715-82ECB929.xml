<?xml version='1.0' encoding='UTF-8'?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.09">
  <CstmrCdtTrfInitn>
    <GrpHdr>
      <MsgId>CT-20160715-82ECB929</MsgId>
      <CreDtTm>2016-07-14T00:00:00</CreDtTm>
      <NbOfTxs>1</NbOfTxs>
      <CtrlSum>700.00</CtrlSum>
      <InitgPty>
        <Nm>Gestore del Mercato Elettrico S.P.A.</Nm>
      </InitgPty>
    </GrpHdr>
    <PmtInf>
      <PmtInfId>CT-20160715-82ECB929</PmtInfId>
      <PmtMtd>TRF</PmtMtd>
      <NbOfTxs>1</NbOfTxs>
      <CtrlSum>700.00</CtrlSum>
      <PmtTpInf>
        <InstrPrty>HIGH</InstrPrty>
        <SvcLvl>
          <Cd>URGP</Cd>
        </SvcLvl>
      </PmtTpInf>
      <ReqdExctnDt>
        <Dt>2016-07-15</Dt>
      </ReqdExctnDt>
      <Dbtr>
        <Nm>Gestore del Mercato Elettrico S.P.A.</Nm>
      </Dbtr>
      <DbtrAcct>
        <Id>
          <IBAN>IT55Z9999999999000000000001</IBAN>
        </Id>
      </DbtrAcct>
      <DbtrAgt>
        <FinInstnId>
          <Othr>
            <Id>NOTPROVIDED</Id>
          </Othr>
        </FinInstnId>
      </DbtrAgt>
      <ChrgBr>SLEV</ChrgBr>
      <CdtTrfTxInf>
        <PmtId>
          <EndToEndId>S2016071104F7AF2DF7AC</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">700.00</InstdAmt>
        </Amt>
        <Cdtr>
          <Nm>C</Nm>
        </Cdtr>
        <CdtrAcct>
          <Id>
            <IBAN>IT17Z9999999999000000000103</IBAN>
          </Id>
        </CdtrAcct>
        <RmtInf>
          <Ustrd>S2016071104F7AF2DF7AC Net credit, balance of 2016-07-04</Ustrd>
        </RmtInf>
      </CdtTrfTxInf>
    </PmtInf>
  </CstmrCdtTrfInitn>
</Document>
