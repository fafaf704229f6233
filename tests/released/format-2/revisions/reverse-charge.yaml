id: reverse-charge
title: Italian dealers buy energy under a new VAT code at 0%
extends: tr08-rev5
inputs:
  participants:
    columns:
      dealer: {type: yes_no, default: no}
vat_codes:
  VR: {rate: 0%, text: "inversione contabile, art. 17 c. 6 lett. d-quater DPR 633/72"}
tables:
  purchase_vat_code:
    also_when: [dealer]
    rows:
      dealer: [IT, any, any, yes, VR]

examples:
  only Italian dealers change code:
    participants: |
      participant, name,  country, dealer
      ALFA,        Alfa,  IT,      yes
      BETA,        Beta,  IT,
      GAMMA,       Gamma, DE,      yes
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-03-01, 100,      10
      2,        BETA,        MGP,    BID,  2016-03-01, 100,      10
      3,        GAMMA,       MGP,    BID,  2016-03-01, 100,      10
    expect:
      documents: |
        participant, kind,    vat_codes, total
        ALFA,        invoice, VR,        1000
        BETA,        invoice, V1,        1210
        GAMMA,       invoice, V4,        1000
