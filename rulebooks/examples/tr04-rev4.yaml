# Worked examples of tr04-rev4, for `settle test`. Each figure comes from the rule's own text,
# or from the arithmetic in the comment above it.
format: 1

examples:
  deadlines at the turn of March 2012:
    expect:
      deadlines: |
        period,     deadline,         date
        2012-03-14, notification,     2012-03-15
        2012-03-14, italian_invoice,  2012-03-16
        2012-03-14, foreign_invoice,  2012-03-16
        2012-03-14, creditor_payment, 2012-03-19
        2012-03-28, foreign_invoice,  2012-04-02
        2012-03-28, invoice,          2012-03-30
        2012-03-30, foreign_invoice,  2012-04-03
        2012-03-30, invoice,          2012-03-30
        2012-03,    fee_invoice,      2012-04-12
        2012-03,    fee_payment,      2012-04-30

  invoice of §5:
    set: {vat_standard: 20%}
    participants: &participants |
      participant, name, country, taxable, residence
      ITALIAN,     a,    IT,      yes,
      BUSINESS,    b,    DE,      yes,
      CONSUMER,    c,    FR,      no,
      SWISS,       d,    CH,      yes,
      BRANCH,      e,    CH,      yes,     IT
      MONACO,      f,    MC,      yes,     EU
      CANARIES,    g,    ES,      no,      NON_EU
    trades: &purchase |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        ITALIAN,     MCV,    BID,  2012-03-14, 160,      10
    expect:
      documents: |
        charge,    taxable, vat, total
        purchases, 1600,    320, 1920

  standard VAT is 21%:
    participants: *participants
    trades: *purchase
    expect:
      documents: |
        charge,    vat
        purchases, 336

  who gets which VAT code:
    participants: *participants
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        BUSINESS,    MCV,    BID,  2012-03-14, 10,       80
      2,        CONSUMER,    MCV,    BID,  2012-03-14, 10,       80
      3,        SWISS,       MCV,    BID,  2012-03-14, 10,       80
      4,        BRANCH,      MCV,    BID,  2012-03-14, 10,       80
      5,        MONACO,      MCV,    BID,  2012-03-14, 10,       80
      6,        CANARIES,    MCV,    BID,  2012-03-14, 10,       80
      7,        ITALIAN,     MCV,    OFF,  2012-03-14, 60,       80
    expect:
      documents: |
        participant, charge,    vat_codes
        BUSINESS,    purchases, V8
        CONSUMER,    purchases, V1
        SWISS,       purchases, V8
        BRANCH,      purchases, V1
        MONACO,      purchases, V8
        CANARIES,    purchases, V8
        ITALIAN,     sales,     A1

  # Its invoice is due on 2 April. Fees: 2,500 × 0.06 + 1,500 × 0.03 = 195.
  a foreign seller is netted, and paid the day after its invoice:
    participants: *participants
    trades: &both_sides |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        SWISS,       MCV,    OFF,  2012-03-28, 3000,     80
      2,        SWISS,       MCV,    BID,  2012-03-28, 1000,     80
    expect:
      payments: |
        date,       amount
        2012-04-03, 160000
        2012-04-30, -195

  a late invoice is not netted:
    participants: *participants
    trades: *both_sides
    events: |
      date,       event,            participant, amount
      2012-03-27, deposit,          SWISS,       600000
      2012-04-10, invoice_received, SWISS,
    as_of: 2012-04-11
    expect:
      payments: |
        date,       amount, method,           purpose
        2012-03-29, 520000, BIR,              deposit_refund
        2012-04-02, -80000, deposit,          balance
        2012-04-11, 240000, Bonifico Urgente, balance
