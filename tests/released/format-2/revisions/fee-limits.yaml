id: fee-limits
title: The MGP and MI fee is at least 100 EUR a month, and at most 50,000 EUR a year
extends: tr08-rev5
charges:
  spot_fees: {minimum: 100, yearly_cap: 50000}

overturns:
  - standard VAT is 21%
  - fees by band and by market
  - the single buyer pays a day later
  - a default from start to end
examples:
  the minimum, the cap, and a new year:
    says: >
      1,000,000 MWh bring 980,000 × 0.04 = 39,200. In November only 10,800 of the cap is left. In
      December nothing is, and the cap wins over the minimum, so only the energy is paid.
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-10-03, 1000000,  1
      2,        ALFA,        MGP,    BID,  2016-11-03, 1000000,  1
      3,        ALFA,        MGP,    BID,  2016-12-03, 10,       1
      4,        ALFA,        MI,     BID,  2017-01-03, 10,       1
    expect:
      documents: |
        period,  charge, kind,    taxable
        2016-10, fees,   invoice, 39200
        2016-11, fees,   invoice, 10800
        2017-01, fees,   invoice, 100
      positions: |
        period,  net
        2016-12, -10
