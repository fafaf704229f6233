<?xml version='1.0' encoding='UTF-8'?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.09">
  <CstmrCdtTrfInitn>
    <GrpHdr>
      <MsgId>CT-20160801-DA2EF205</MsgId>
      <CreDtTm>2016-07-29T00:00:00</CreDtTm>
      <NbOfTxs>4</NbOfTxs>
      <CtrlSum>504.04</CtrlSum>
      <InitgPty>
        <Nm>Gestore del Mercato Elettrico S.P.A.</Nm>
      </InitgPty>
    </GrpHdr>
    <PmtInf>
      <PmtInfId>CT-20160801-DA2EF205</PmtInfId>
      <PmtMtd>TRF</PmtMtd>
      <NbOfTxs>4</NbOfTxs>
      <CtrlSum>504.04</CtrlSum>
      <PmtTpInf>
        <InstrPrty>HIGH</InstrPrty>
        <SvcLvl>
          <Cd>URGP</Cd>
        </SvcLvl>
      </PmtTpInf>
      <ReqdExctnDt>
        <Dt>2016-08-01</Dt>
      </ReqdExctnDt>
      <Dbtr>
        <Nm>Gestore del Mercato Elettrico S.P.A.</Nm>
        <PstlAdr>
          <StrtNm>Viale Maresciallo Pilsudski, 92</StrtNm>
          <PstCd>00197</PstCd>
          <TwnNm>Roma</TwnNm>
          <CtrySubDvsn>RM</CtrySubDvsn>
          <Ctry>IT</Ctry>
        </PstlAdr>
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
          <EndToEndId>S2016071104F7AF2DF7AC-2</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">100.00</InstdAmt>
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
          <Ustrd>S2016071104F7AF2DF7AC-2 Share of net credit, balance of 2016-07-04</Ustrd>
        </RmtInf>
      </CdtTrfTxInf>
      <CdtTrfTxInf>
        <PmtId>
          <EndToEndId>S2016071104F7AF2DF7AC-3</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">400.00</InstdAmt>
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
          <Ustrd>S2016071104F7AF2DF7AC-3 Share of net credit from own funds, balance of 2016-07-04</Ustrd>
        </RmtInf>
      </CdtTrfTxInf>
      <CdtTrfTxInf>
        <PmtId>
          <EndToEndId>S2016071104F7AF2DF7AC-4</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">0.04</InstdAmt>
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
          <Ustrd>S2016071104F7AF2DF7AC-4 Interest from own funds, balance of 2016-07-04</Ustrd>
        </RmtInf>
      </CdtTrfTxInf>
      <CdtTrfTxInf>
        <PmtId>
          <EndToEndId>S2016071104F7AF2DF7AC-5</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">4.00</InstdAmt>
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
          <Ustrd>S2016071104F7AF2DF7AC-5 Penalty from own funds, balance of 2016-07-04</Ustrd>
        </RmtInf>
      </CdtTrfTxInf>
    </PmtInf>
  </CstmrCdtTrfInitn>
</Document>
