id: resettlement
title: A month's corrections are paid on the 15th working day of M+6, with interest either way
extends: tr08-rev5
deadlines:
  resettlement_day: {working_day: 15, month: +6}
netting:
  balance: {corrections: resettlement}
  resettlement:
    collect: {due: resettlement_day, method: bank_transfer}
    pay: {due: resettlement_day, method: bank_transfer}
charges:
  resettlement_interest:
    {from: corrections, yearly_rate: legal_rate, vat: W0, document: default_interest}

examples:
  100,000 more for May 2016:
    says: From 21 July to 22 November is 124 days, and 100,000 × 0.2% × 124 ÷ 365 is 67.95.
    participants: |
      participant, name, country
      ALFA,        Alfa, CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2016-05-10, 1000,     100
    as_of: 2016-07-25
    later_runs:
      2016-09-01: |
        trade_id, participant, market, side, flow_date,  quantity, price
        1,        ALFA,        MGP,    BID,  2016-05-10, 2000,     100
    expect:
      documents: |
        charge,           kind,       taxable
        purchases,        debit_memo, 100000.00
        default_interest, invoice,    67.95
      payments: |
        date,       amount
        2016-11-22, -100067.95
