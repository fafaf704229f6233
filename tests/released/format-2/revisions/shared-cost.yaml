id: shared-cost
title: 120,000 EUR a month is shared among buyers, by what they bought on MGP
extends: tr08-rev5
charges:
  shared_cost:
    share: 120000
    volume: quantity
    where: side is BID and market is MGP
    vat: fee_vat_code
    document: fees

overturns:
  - standard VAT is 21%
  - fees by band and by market
  - the single buyer pays a day later
  - a default from start to end
examples:
  shares of one, two and four sevenths:
    says: The shares leave two cents over, which go to the largest remainders.
    participants: |
      participant, name,  country
      ALFA,        Alfa,  IT
      BETA,        Beta,  IT
      GAMMA,       Gamma, DE
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-03-01, 100,      10
      2,        BETA,        MGP,    BID,  2016-03-02, 200,      10
      3,        GAMMA,       MGP,    BID,  2016-03-03, 400,      10
      4,        ALFA,        MI,     BID,  2016-03-04, 500,      10
    expect:
      documents: |
        participant, charge, kind,    taxable,  vat
        ALFA,        fees,   invoice, 17142.86, 3600.00
        BETA,        fees,   invoice, 34285.71, 7200.00
        GAMMA,       fees,   invoice, 68571.43, 0
