id: negative-prices
title: A trade below zero is a service, invoiced by the other party on a document of its own
extends: tr08-rev5
charges:
  negative_sales:
    {instead_of: [sales, cde_sales], where: price < 0, amount: -quantity * price, vat: fee_vat_code}
  negative_purchases:
    {like: negative_sales, instead_of: [purchases, cde_purchases], vat: service_vat_code}
documents:
  negative_sales: {like: purchases}
  negative_purchases: {like: sales}
tables:
  service_vat_code: {when: [vat_residence], rows: {domestic: [IT, A1], foreign: [not IT, A6]}}

examples:
  the seller pays and the buyer is paid:
    says: Alfa is owed 1,000 + 10% for energy, and owes 500 + 21% for the service.
    participants: |
      participant, name,  country
      ALFA,        Alfa,  IT
      BETA,        Beta,  IT
      GAMMA,       Gamma, DE
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    OFF,  2016-03-01, 100,      10
      2,        ALFA,        MGP,    OFF,  2016-03-02, 100,      -5
      3,        BETA,        MGP,    BID,  2016-03-02, 100,      -5
      4,        GAMMA,       MGP,    BID,  2016-03-02, 100,      -5
    expect:
      documents: |
        participant, charge,             kind,         taxable, vat
        ALFA,        sales,              notification, 1000,    100
        ALFA,        negative_sales,     invoice,      500,     105
        BETA,        negative_purchases, notification, 500,     105
        GAMMA,       negative_purchases, notification, 500,     0
      positions: |
        participant, net
        ALFA,        495
        BETA,        605
