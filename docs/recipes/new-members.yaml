id: new-members
title: No fee on deliveries in the 6 months from admission
extends: tr08-rev5
formulas:
  is_new: admitted_on is not empty and flow_date < admitted_on + 6 months
  charged_volume: if is_new then 0 else abs(quantity)
charges:
  spot_fees: {volume: charged_volume}
  mte_fees: {volume: charged_volume}
  cde_fees: {volume: charged_volume}
  msd_fees: {volume: charged_volume}

overturns:
  - fees that are paid apart, and a penalty
examples:
  admitted on 15 November, it pays from 15 May:
    says: ALFA pays 0.01 on the 200 MWh of 15 May. BETA has no date, and pays on all.
    participants: |
      participant, name, country, admitted_on
      ALFA,        Alfa, CH,      2015-11-15
      BETA,        Beta, CH,
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MTE,    BID,  2016-05-14, 100,      50
      2,        ALFA,        MTE,    BID,  2016-05-15, 200,      50
      3,        BETA,        MTE,    BID,  2016-05-14, 100,      50
    expect:
      documents: |
        participant, charge, kind,    taxable
        ALFA,        fees,   invoice, 2.00
        BETA,        fees,   invoice, 1.00
