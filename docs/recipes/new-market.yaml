id: new-market
title: From June 2016, a market MLF has its own documents and a fee of 0.02
extends: tr08-rev5
in_force_from: 2016-06-01
inputs: {trades: {columns: {market: {values: [MGP, MI, MTE, CDE, MSD, PCE, MPEG, MLF]}}}}
charges:
  mlf_purchases: {like: purchases, where: side is BID and market is MLF}
  mlf_sales: {like: sales, where: side is OFF and market is MLF}
  mlf_fees: {like: cde_fees, where: market is MLF, rate: 0.02, shows: {market: MLF}}
documents:
  mlf_purchases: {like: purchases}
  mlf_sales: {like: sales}
  mlf_fees: {like: fees, fields: {subject: Corrispettivi per le operazioni su MLF.}}
guarantees: {purchases: {charges: [purchases, cde_purchases, mlf_purchases]}}

examples:
  a purchase and a sale on MLF:
    says: ALFA owes 5,000 and a fee of 2, less a sale of 1,000 on MGP. Its purchase is guaranteed.
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
      BETA,        Beta, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MLF,    BID,  2016-06-10, 100,      50
      2,        BETA,        MLF,    OFF,  2016-06-10, 100,      50
      3,        ALFA,        MGP,    OFF,  2016-06-10, 20,       50
    expect:
      documents: |
        participant, charge,        kind,         taxable
        ALFA,        mlf_purchases, invoice,      5000
        ALFA,        mlf_fees,      invoice,      2
        BETA,        mlf_sales,     notification, 5000
      positions: |
        participant, net
        ALFA,        -4002
        BETA,        4998
      guarantees: |
        participant, peak
        ALFA,        5000
