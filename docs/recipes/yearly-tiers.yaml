id: yearly-tiers
title: From 2017, the MTE fee is 0.01 on the first 1,000 MWh of the year, and 0.005 above
extends: tr08-rev5
in_force_from: 2017-01-01
totals:
  earlier_volume: {sum: abs(quantity), where: market is MTE, over: earlier_in_year}
charges:
  mte_fees:
    rate: removed
    bands:
      first: {up_to: "max(0, 1000 - earlier_volume)", rate: 0.01}
      above: {rate: 0.005}

examples:
  three months of 600 MWh:
    says: February has 400 MWh at 0.01 and 200 at 0.005. March is all above the first 1,000.
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MTE,    BID,  2017-01-10, 600,      50
      2,        ALFA,        MTE,    BID,  2017-02-10, 600,      50
      3,        ALFA,        MTE,    BID,  2017-03-10, 600,      50
    expect:
      documents: |
        period,  charge, kind,    taxable
        2017-01, fees,   invoice, 6.00
        2017-02, fees,   invoice, 5.00
        2017-03, fees,   invoice, 3.00
