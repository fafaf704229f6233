id: split-payment
title: A buyer under split payment is shown its VAT, and pays only the taxable amount
extends: gme-2026
inputs:
  participants:
    columns:
      split_payment: {type: yes_no, default: no}
invoicing:
  paid_elsewhere:
    vat_to_the_treasury:
      where: split_payment and country is IT and document.owed_by is participant
      amount: document.vat

examples:
  a purchase of 1,000 with 220 of VAT:
    participants: |
      participant, name, country, split_payment
      ALFA,        Alfa, IT,      yes
      BETA,        Beta, IT,
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ALFA,        MGP,    BID,  2026-03-03, 10,       100
      2,        BETA,        MGP,    BID,  2026-03-03, 10,       100
    expect:
      documents: |
        participant, charge,    kind,    taxable, vat,    paid_elsewhere
        ALFA,        purchases, invoice, 1000.00, 220.00, 220.00
      payments: |
        participant, amount
        ALFA,        -1000.00
        BETA,        -1220.00
