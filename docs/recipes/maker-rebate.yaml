id: maker-rebate
title: A market maker that sold over 500 MWh on MGP and MI gets back 25% of the month's spot fees
extends: tr08-rev5
inputs: {participants: {columns: {market_maker: {type: yes_no, default: no}}}}
totals:
  sold: {sum: quantity, where: "side is OFF and market in [MGP, MI]"}
  spot_fees_due: {sum: amount, of: spot_fees}
charges:
  maker_rebate:
    from: participants
    where: market_maker and sold > 500
    amount: -25% * spot_fees_due
    vat: fee_vat_code
    document: fees

examples:
  only a market maker that sold enough:
    says: Each trades 30,000 MWh, of which 10,000 pay 0.04. GAMMA sold only 500 of them.
    participants: |
      participant, name,  country, market_maker
      ALFA,        Alfa,  CH,      yes
      BETA,        Beta,  CH,
      GAMMA,       Gamma, CH,      yes
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    OFF,  2016-05-10, 30000,    50
      2,        BETA,        MGP,    OFF,  2016-05-10, 30000,    50
      3,        GAMMA,       MGP,    OFF,  2016-05-10, 500,      50
      4,        GAMMA,       MI,     BID,  2016-05-10, 29500,    50
    expect:
      documents: |
        participant, charge, kind,    taxable
        ALFA,        fees,   invoice, 300.00
        BETA,        fees,   invoice, 400.00
        GAMMA,       fees,   invoice, 400.00
