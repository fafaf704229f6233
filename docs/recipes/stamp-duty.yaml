id: stamp-duty
title: 2 EUR is added to each of the operator's invoices whose amounts at 0% exceed 77.47 EUR
extends: tr08-rev5
totals:
  untaxed: {sum: amount, of: document, where: vat_rate = 0%}
charges:
  stamp_duty:
    from: documents
    where: document.owed_by is participant and untaxed > 77.47
    amount: 2
    vat: W0

overturns:
  - who gets which VAT code
  - fees by band and by market
  - the single buyer pays a day later
  - fees that are paid apart, and a penalty
  - a default from start to end
examples:
  just above the threshold, and on it:
    says: GAMMA's fee of 7,748 × 0.01 is stamped too. Its own invoice for the sale is not.
    participants: |
      participant, name,  country
      ALFA,        Alfa,  CH
      BETA,        Beta,  CH
      GAMMA,       Gamma, CH
      DELTA,       Delta, IT
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-10, 1,        77.48
      2,        BETA,        MGP,    BID,  2016-05-10, 1,        77.47
      3,        GAMMA,       MTE,    OFF,  2016-05-10, 7748,     1
      4,        DELTA,       MGP,    BID,  2016-05-10, 1,        100
    expect:
      documents: |
        participant, charge,    kind,         taxable
        ALFA,        purchases, invoice,      79.48
        BETA,        purchases, invoice,      77.47
        GAMMA,       fees,      invoice,      79.48
        GAMMA,       sales,     notification, 7748.00
        DELTA,       purchases, invoice,      100.00
