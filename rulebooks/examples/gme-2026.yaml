# Worked examples of gme-2026, for `settle test`.
format: 1

examples:
  # Easter Monday, Epiphany and 4 October each put the days after them off by one.
  cycles:
    expect:
      deadlines: |
        period,     deadline,         date
        2022-03-14, balance,          2022-03-21
        2022-03-14, debtor_payment,   2022-03-22
        2022-03-14, creditor_payment, 2022-03-23
        2022-03-14, late_payment,     2022-03-29
        2025-04-14, balance,          2025-04-22
        2025-04-14, debtor_payment,   2025-04-23
        2025-04-14, creditor_payment, 2025-04-24
        2026-12-28, balance,          2027-01-04
        2026-12-28, debtor_payment,   2027-01-05
        2026-12-28, creditor_payment, 2027-01-07
        2026-12-28, deferred_invoice, 2027-01-29
        2027-09-27, balance,          2027-10-05
        2027-09-27, debtor_payment,   2027-10-06
        2027-09-27, creditor_payment, 2027-10-07
        2026-03,    debtor_payment,   2026-05-26

  # The week of 21 December is paid on the 29th, and that of the 28th on 5 January.
  the reverse charge and its end:
    participants: &italians |
      participant, name, country, dealer, purchase_vat, sale_vat
      DEALER,      D,    IT,      yes,    standard,     standard
      FACTORY,     F,    IT,      no,     standard,     reduced
      EXPORTER,    E,    IT,      no,     exporter,     reduced
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEALER,      MI,     BID,  2026-12-27, 10,       100
      2,        DEALER,      MI,     BID,  2026-12-28, 10,       100
      3,        FACTORY,     MI,     BID,  2026-12-27, 10,       100
      4,        FACTORY,     MI,     OFF,  2026-12-27, 20,       100
      5,        FACTORY,     MI,     OFF,  2026-12-28, 5,        100
      6,        DEALER,      MI,     OFF,  2026-12-28, 5,        100
    expect:
      documents: |
        participant, charge,    period,     vat_codes, taxable, vat
        DEALER,      purchases, 2026-12-21, VR,        1000,    0
        FACTORY,     purchases, 2026-12-21, V1,        1000,    220
        FACTORY,     sales,     2026-12-21, AR,        2000,    0
        DEALER,      purchases, 2026-12-28, V1,        1000,    220
        FACTORY,     sales,     2026-12-28, A2,        500,     50
        DEALER,      sales,     2026-12-28, A1,        500,     110
      payments: |
        participant, date,       amount, method
        DEALER,      2026-12-29, -1000,  Bonifico Urgente
        FACTORY,     2026-12-30, 780,    SCT urgent
        DEALER,      2027-01-05, -610,   Bonifico Urgente
        FACTORY,     2027-01-07, 550,    SCT urgent

  who gets which VAT code:
    says: Being a dealer matters only in Italy. Monaco counts as France. Three state their residence.
    participants: |
      participant, name, country, taxable, dealer, purchase_vat, residence
      REDUCED,     a,    IT,      yes,     no,     reduced,
      EXPORTER,    b,    IT,      yes,     no,     exporter,
      BOTH,        c,    IT,      yes,     yes,    exporter,
      BUSINESS,    d,    DE,      yes,     yes,    standard,
      CONSUMER,    e,    FR,      no,      no,     standard,
      BRITISH,     f,    GB,      yes,     yes,    standard,
      BRANCH,      g,    CH,      yes,     yes,    standard,     IT
      MONACO,      h,    MC,      yes,     no,     standard,
      CANARIES,    i,    ES,      yes,     no,     standard,     NON_EU
      BELFAST,     j,    GB,      yes,     no,     standard,     EU
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        REDUCED,     CDE,    BID,  2026-03-02, 100,      10
      2,        EXPORTER,    CDE,    BID,  2026-03-02, 100,      10
      3,        BOTH,        CDE,    BID,  2026-03-02, 100,      10
      4,        BUSINESS,    CDE,    BID,  2026-03-02, 100,      10
      5,        CONSUMER,    CDE,    BID,  2026-03-02, 100,      10
      6,        BRITISH,     CDE,    BID,  2026-03-02, 100,      10
      7,        BRANCH,      CDE,    BID,  2026-03-02, 100,      10
      8,        MONACO,      CDE,    BID,  2026-03-02, 100,      10
      9,        CANARIES,    CDE,    BID,  2026-03-02, 100,      10
      10,       BUSINESS,    CDE,    OFF,  2026-03-02, 100,      10
      11,       BELFAST,     CDE,    BID,  2026-03-02, 100,      10
    expect:
      documents: |
        participant, charge,        vat_codes
        REDUCED,     cde_purchases, V2
        EXPORTER,    cde_purchases, V3
        BOTH,        cde_purchases, VR
        BUSINESS,    cde_purchases, V4
        CONSUMER,    cde_purchases, V1
        BRITISH,     cde_purchases, V5
        BRANCH,      cde_purchases, VR
        MONACO,      cde_purchases, V4
        CANARIES,    cde_purchases, V5
        BELFAST,     cde_purchases, V4
        BUSINESS,    cde_sales,     A6
        BRANCH,      cde_fees,      V1
        BOTH,        cde_fees,      V3
        BUSINESS,    cde_fees,      V8
        CONSUMER,    cde_fees,      V1
        BRITISH,     cde_fees,      V8

  # 10 MWh at 120 are 1,200, and 10 × (120 − 115) come back. The next quarter hour's index is above
  # the price, so 4 × 100 grow by 4 × 2.5. Neither a pump nor a purchase of 2024 gets anything.
  the PUN compensation:
    participants: *italians
    trades: |
      trade_id, participant, market, side, flow_date,  flow_interval, quantity, price, unit_type
      1,        FACTORY,     MGP,    BID,  2026-03-02, 37,            10,       120,   CONS
      2,        FACTORY,     MGP,    BID,  2026-03-02, 38,            4,        100,   CONS
      3,        DEALER,      MGP,    BID,  2026-03-02, 37,            10,       120,   PROD
      4,        EXPORTER,    MGP,    BID,  2026-03-02, 37,            10,       120,
      5,        FACTORY,     MGP,    BID,  2024-12-31, ,              10,       120,   CONS
    inputs:
      pun: |
        flow_date,  flow_interval, pun
        2026-03-02, 37,            115
        2026-03-02, 38,            102.5
    expect:
      documents: |
        participant, kind,         period,     taxable, vat
        FACTORY,     notification, 2026-03-02, 1560,    343.20
        FACTORY,     invoice,      2026-03,    1560,    343.20
        DEALER,      notification, 2026-03-02, 1200,    0
        EXPORTER,    notification, 2026-03-02, 1200,    0
        FACTORY,     notification, 2024-12-30, 1200,    264

  a withdrawal by a business abroad:
    says: It is charged no VAT, and the run warns that some may be due.
    participants: |
      participant, name, country, dealer
      GERMAN,      a,    DE,      no
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price, unit_type
      1,        GERMAN,      MI,     BID,  2026-03-02, 10,       120,   CONS
    expect:
      documents: |
        participant, kind,    period,  taxable, vat
        GERMAN,      invoice, 2026-03, 1200,    0

  # DEALER owes 500 + 110 for the sale, and is owed 200 + 44 for the purchase: it pays 366.
  prices below zero:
    participants: |
      participant, name, country, dealer
      DEALER,      D,    IT,      yes
      FOREIGN,     F,    DE,      yes
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEALER,      MI,     OFF,  2026-03-08, 100,      -5
      2,        DEALER,      MI,     BID,  2026-03-08, 40,       -5
      3,        FOREIGN,     MI,     BID,  2026-03-08, 60,       -5
      4,        FOREIGN,     MPEG,   OFF,  2026-03-08, 10,       -2
      5,        DEALER,      MPEG,   BID,  2026-03-08, 10,       -2
    expect:
      documents: |
        participant, charge,                     kind,         date,       vat_codes, total
        DEALER,      negative_sales,             notification, 2026-03-09, V1,        610
        DEALER,      negative_sales,             invoice,      2026-03-31, V1,        610
        DEALER,      negative_purchases,         notification, 2026-03-09, A1,        244
        FOREIGN,     negative_purchases,         notification, 2026-03-09, A7,        300
        FOREIGN,     negative_forward_sales,     invoice,      2026-05-11, V8,        20
        DEALER,      negative_forward_purchases, notification, 2026-04-14, A1,        24.40
      payments: |
        participant, date,       amount
        DEALER,      2026-03-10, -366
        FOREIGN,     2026-03-11, 300
        FOREIGN,     2026-05-26, -20
        DEALER,      2026-05-27, 24.40

  # Spot, 11 million MWh: 980,000 × 0.04 + 9,000,000 × 0.03 + 1,000,000 × 0.02 = 329,200.
  # With 10 for MTE and the forward purchase of 1,000, it is paid in the last cycle of May.
  fees and forward trades:
    participants: *italians
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        EXPORTER,    MI,     BID,  2026-03-02, 11000000, 1
      2,        EXPORTER,    MTE,    BID,  2026-03-02, 1000,     1
      3,        DEALER,      MPEG,   OFF,  2026-03-02, 1000,     1
    expect:
      payments: |
        participant, date,       amount
        EXPORTER,    2026-03-10, -11000000
        EXPORTER,    2026-05-26, -330210
        DEALER,      2026-05-27, 1000

  # 7,500 + 10,000 + 250 fall in May's last cycle. Terna's results come too late for it, so the
  # MSD fee of 1,000 × 0.04 waits for June's.
  all fees join a cycle:
    participants: |
      participant, name, country, admitted_on
      NEW,         N,    CH,      2026-03-09
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        NEW,         MSD,    OFF,  2026-03-10, 1000,     150
    events: |
      date,       event,       participant, period,  amount
      2026-04-01, penalty,     NEW,         2026-03, 250
      2026-05-26, msd_results, ,            2026-03,
    expect:
      payments: |
        date,       amount
        2026-05-26, -17750
        2026-06-30, -40

  # Of 1,000,000 due on 10 March, 400,000 come in time, 200,000 three days late, and 300,000 from
  # the guarantee after 15 days. At 1.6% the interest is 26.30 and 197.26. The funds pay the rest.
  a default:
    set: {own_funds_cap: 80000}
    participants: &foreigners |
      participant, name, country
      DEBTOR,      D,    CH
      CREDITOR,    C,    CH
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        DEBTOR,      MI,     BID,  2026-03-02, 10000,    100
      2,        CREDITOR,    MI,     OFF,  2026-03-02, 10000,    100
    events: |
      date,       event,               participant, amount
      2026-03-10, payment_received,    DEBTOR,      400000
      2026-03-13, payment_received,    DEBTOR,      200000
      2026-03-19, guarantee_requested, DEBTOR,
      2026-03-25, guarantee_collected, DEBTOR,      300000
    as_of: 2026-04-30
    expect:
      payments: |
        participant, date,       amount
        CREDITOR,    2026-03-11, 400000
        CREDITOR,    2026-03-18, 200000
        CREDITOR,    2026-04-01, 300000
        CREDITOR,    2026-04-01, 80000
        CREDITOR,    2026-04-01, 20000
      documents: |
        charge,           date,       total
        default_interest, 2026-03-13, 26.30
        default_penalty,  2026-03-19, 4000
        default_interest, 2026-03-25, 197.26

  # It comes on a Saturday, and is paid on the Wednesday after.
  a forward seller's invoice that comes late:
    participants: *foreigners
    trades: |
      trade_id, participant, market, side, flow_date,  quantity, price
      1,        CREDITOR,    MPEG,   OFF,  2026-03-02, 1000,     10
    events: |
      date,       event,            participant
      2026-05-30, invoice_received, CREDITOR
    as_of: 2026-07-31
    expect:
      payments: |
        participant, date,       amount
        CREDITOR,    2026-06-03, 10000

  # BUYER's first bid holds 30 × 24 × 50 × 1.22 = 43,920 of 50,000, so the second, of 13,176, fails.
  an auction:
    delivery: 2026-03-04
    participants: |
      participant, name, country
      BUYER,       B,    IT
      SELLER,      S,    CH
    orders: |
      order_id, participant, product, side, quantity, price, received_at
      1,        BUYER,       base,    BID,  30,       50,    2026-03-02 10:00
      2,        BUYER,       base,    BID,  10,       45,    2026-03-02 11:00
      3,        SELLER,      base,    OFF,  40,       40,    2026-03-02 12:00
      4,        BUYER,       peak,    BID,  5,        44,    2026-03-02 14:00
      5,        SELLER,      peak,    OFF,  5,        42,    2026-03-02 15:00
    guarantees: |
      participant, financial, cct,   terna
      BUYER,       50000,     0,     0
      SELLER,      0,         10000, 100000
    accounts: |
      account, participant, type,       buy_margin, sell_margin
      LOAD,    BUYER,       withdrawal, 100,        0
      PLANT,   SELLER,      injection,  0,          100
    expect:
      results: |
        order_id, status,   accepted, price
        1,        accepted, 30,       40
        2,        rejected, 0,
        3,        partial,  30,       40
        4,        accepted, 5,        42
