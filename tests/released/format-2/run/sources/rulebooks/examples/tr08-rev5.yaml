# Worked examples of tr08-rev5, for `settle test`. Each figure comes from the rule's own text,
# or from the arithmetic in the comment above it.
format: 1

examples:
  deadlines of February 2012:
    says: Easter Monday, 25 April and 1 May are all skipped.
    expect:
      deadlines: |
        period,     deadline,             date,       time
        2012-02,    pro_forma,            2012-03-14,
        2012-02,    invoice,              2012-04-10,
        2012-02,    balance,              2012-04-16,
        2012-02,    debtor_payment,       2012-04-23, 10:30
        2012-02,    single_buyer_payment, 2012-04-24, 10:30
        2012-02,    creditor_payment,     2012-04-24,
        2012-02,    late_payment,         2012-05-02, 10:30
        2012-02,    second_payout,        2012-05-03,

  invoice of §10.1 and notification of §11.1:
    set: {vat_standard: 20%}
    participants: &italians |
      participant, name, country, purchase_vat, role
      BUYER,       B,    IT,      standard,     ordinary
      SELLER,      S,    IT,      standard,     ordinary
      EXPORTER,    E,    IT,      exporter,     ordinary
      AU,          A,    IT,      exporter,     single_buyer
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        BUYER,       MGP,    BID,  2004-04-03, 50,       10
      2,        BUYER,       MI,     BID,  2004-04-09, 100,      10
      3,        BUYER,       MGP,    BID,  2004-04-15, 20,       5
      4,        SELLER,      MGP,    OFF,  2004-04-03, 50,       10
      5,        SELLER,      MI,     OFF,  2004-04-09, 100,      10
      6,        SELLER,      MGP,    OFF,  2004-04-15, 20,       5
    expect:
      documents: |
        participant, charge,    kind,         period,  taxable, vat, total
        BUYER,       purchases, invoice,      2004-04, 1600,    320, 1920
        SELLER,      sales,     notification, 2004-04, 1600,    160, 1760

  standard VAT is 21%:
    participants: *italians
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        BUYER,       MGP,    BID,  2012-03-05, 100,      10
    expect:
      positions: |
        participant, net
        BUYER,       -1210

  who gets which VAT code:
    says: Croatia is not yet in the EU. The last three state a residence of their own.
    participants: |
      participant, name, country, taxable, purchase_vat, sale_vat, residence
      STANDARD,    a,    IT,      yes,     standard,     standard,
      REDUCED,     b,    IT,      yes,     reduced,      reduced,
      EXPORTER,    c,    IT,      yes,     exporter,     reduced,
      BUSINESS,    d,    DE,      yes,     standard,     reduced,
      CONSUMER,    e,    FR,      no,      standard,     reduced,
      CROATIAN,    f,    HR,      yes,     standard,     reduced,
      BRANCH,      g,    CH,      yes,     standard,     reduced,  IT
      MONACO,      h,    MC,      yes,     standard,     reduced,  EU
      CANARIES,    i,    ES,      yes,     standard,     reduced,  NON_EU
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        STANDARD,    CDE,    BID,  2012-03-05, 100,      10
      2,        REDUCED,     CDE,    BID,  2012-03-05, 100,      10
      3,        EXPORTER,    CDE,    BID,  2012-03-05, 100,      10
      4,        BUSINESS,    CDE,    BID,  2012-03-05, 100,      10
      5,        CONSUMER,    CDE,    BID,  2012-03-05, 100,      10
      6,        CROATIAN,    CDE,    BID,  2012-03-05, 100,      10
      7,        BRANCH,      CDE,    BID,  2012-03-05, 100,      10
      8,        MONACO,      CDE,    BID,  2012-03-05, 100,      10
      9,        CANARIES,    CDE,    BID,  2012-03-05, 100,      10
      10,       STANDARD,    CDE,    OFF,  2012-03-05, 100,      10
      11,       REDUCED,     CDE,    OFF,  2012-03-05, 100,      10
      12,       BUSINESS,    CDE,    OFF,  2012-03-05, 100,      10
    expect:
      documents: |
        participant, charge,        vat_codes
        STANDARD,    cde_purchases, V1
        REDUCED,     cde_purchases, V2
        EXPORTER,    cde_purchases, V3
        BUSINESS,    cde_purchases, V4
        CONSUMER,    cde_purchases, V1
        CROATIAN,    cde_purchases, V5
        BRANCH,      cde_purchases, V1
        MONACO,      cde_purchases, V4
        CANARIES,    cde_purchases, V5
        STANDARD,    cde_sales,     A1
        REDUCED,     cde_sales,     A2
        BUSINESS,    cde_sales,     A6
        REDUCED,     cde_fees,      V1
        EXPORTER,    cde_fees,      V3
        BUSINESS,    cde_fees,      V8
        CONSUMER,    cde_fees,      V1
        CROATIAN,    cde_fees,      V8

  # Spot, 11 million MWh: 980,000 × 0.04 + 9,000,000 × 0.03 + 1,000,000 × 0.02 = 329,200.
  # The non-arbitrage line counts for nothing. MTE: 1,000 × 0.01. CDE: 1,000 × 0.045.
  fees by band and by market:
    participants: *italians
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price, kind
      1,        EXPORTER,    MGP,    BID,  2012-03-05, 6000000,  1,     offer
      2,        EXPORTER,    MI,     OFF,  2012-03-05, 5000000,  1,     deviation
      3,        EXPORTER,    MI,     BID,  2012-03-05, 70000,    1,     non_arbitrage
      4,        EXPORTER,    MTE,    BID,  2012-03-05, 1000,     1,     offer
      5,        EXPORTER,    CDE,    BID,  2012-03-05, 1000,     1,     offer
    expect:
      documents: |
        charge,   kind,    taxable
        fees,     invoice, 329210
        cde_fees, invoice, 45

  the single buyer pays a day later:
    participants: *italians
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        EXPORTER,    MGP,    BID,  2012-01-10, 10000,    49.999999
      2,        AU,          MGP,    BID,  2012-01-10, 10000,    50
      3,        AU,          PCE,    BID,  2012-01-10, 10000,    1
    expect:
      payments: |
        participant, date,       time,  amount,     method
        EXPORTER,    2012-03-21, 10:30, -499999.99, Bonifico Urgente
        AU,          2012-03-22, 10:30, -500000,    BIR
      out_of_scope: |
        rule,            trades
        other_platforms, 1
      # From 9 January, the day before delivery, to 21 March.
      guarantees: |
        participant, peak,      longest
        EXPORTER,    499999.99, 72

  # Terna's results come on 23 March, after that month's 16th working day. MSD: 1,000 × 0.04.
  fees that are paid apart, and a penalty:
    participants: |
      participant, name, country, purchase_vat, admitted_on
      NEW,         N,    IT,      exporter,     2012-01-16
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        NEW,         MSD,    OFF,  2012-01-20, 1000,     150
    events: |
      date,       event,       participant, period,  amount
      2012-02-01, penalty,     NEW,         2012-01, 250
      2012-03-23, msd_results, ,            2012-01,
    as_of: 2012-03-23
    expect:
      documents: |
        charge,     kind,    date,       total, vat_codes
        access_fee, invoice, 2012-01-16, 7500,  V3
        yearly_fee, invoice, 2012-02-03, 10000, V3
        penalties,  invoice, 2012-03-08, 250,   W0
        msd_fees,   invoice, 2012-03-23, 40,    V3
      payments: |
        amount, date,       status
        -7500,  2012-02-15, late
        -10000, 2012-02-29, late
        -40,    2012-04-24, due

  # The debtor owes 1,000,000 on 21 March, and pays 400,000 in time and 200,000 five days late.
  # Its guarantee brings 300,000 on 5 April, which leaves 100,000 for 13 April.
  # Interest at 2.5%: 200,000 for 5 days is 68.49; 300,000 for 15 days is 308.22.
  # The penalty is 1% of the 400,000 that is overdue when the guarantee is requested.
  # Own funds are capped at 80,000 here, so the pool pays 20,000, and gets it back first.
  a default from start to end:
    set: {own_funds_cap: 80000}
    participants: &foreigners |
      participant, name, country
      DEBTOR,      D,    CH
      CREDITOR,    C,    CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEBTOR,      MGP,    BID,  2012-01-10, 10000,    100
      2,        CREDITOR,    MGP,    OFF,  2012-01-10, 10000,    100
    events: |
      date,       time,  event,               participant, amount
      2012-03-08, ,      invoice_received,    CREDITOR,
      2012-03-21, 10:30, payment_received,    DEBTOR,      400000
      2012-03-26, 09:00, payment_received,    DEBTOR,      200000
      2012-03-29, ,      guarantee_requested, DEBTOR,
      2012-04-05, ,      guarantee_collected, DEBTOR,      300000
      2012-09-03, ,      recovery,            DEBTOR,      50000
    expect:
      payments: |
        participant, date,       amount
        CREDITOR,    2012-03-22, 400000
        CREDITOR,    2012-03-29, 200000
        CREDITOR,    2012-04-13, 300000
        CREDITOR,    2012-04-13, 80000
        CREDITOR,    2012-04-13, 20000
      documents: |
        charge,           date,       total,  vat_codes
        default_interest, 2012-03-26, 68.49,  W0
        default_penalty,  2012-03-29, 4000,   W0
        default_interest, 2012-04-05, 308.22, W0
      funds: |
        fund,         date,       amount, cap_left
        own_funds,    2012-04-13, 80000,  0
        risk_pooling, 2012-04-13, 20000,
        risk_pooling, 2012-09-03, -20000,
        own_funds,    2012-09-03, -30000, 30000

  an invoice that arrives after the day of payment:
    participants: *foreigners
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        CREDITOR,    CDE,    OFF,  2012-01-10, 1000,     10
    events: |
      date,       event,            participant
      2012-03-21, payment_received, CREDITOR
      2012-03-31, invoice_received, CREDITOR
    as_of: 2012-05-31
    expect:
      # Its sales are not set against its fee of 45, and are paid on the 16th working day of April.
      payments: |
        participant, date,       amount, status
        CREDITOR,    2012-03-21, -45,    paid
        CREDITOR,    2012-04-24, 10000,  paid
