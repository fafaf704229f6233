id: invoice-series
title: Energy is numbered E/2016/0001 on, and everything else F/2016/0001 on
extends: tr08-rev5
invoicing:
  series:
    energy: {number: E/yyyy/####, documents: [purchases, cde_purchases]}
    others: F/yyyy/####



examples:
  two buyers and their fees:
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
      BETA,        Beta, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MTE,    BID,  2016-05-10, 100,      50
      2,        BETA,        MTE,    BID,  2016-05-10, 100,      50
    ledger: yes
    as_of: 2016-07-08
    expect:
      documents: |
        participant, charge,    kind,    number
        ALFA,        purchases, invoice, E/2016/0001
        BETA,        purchases, invoice, E/2016/0002
        ALFA,        fees,      invoice, F/2016/0001
        BETA,        fees,      invoice, F/2016/0002
