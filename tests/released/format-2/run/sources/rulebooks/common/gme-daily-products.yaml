# The auction of daily products that Consultation 07/2014 proposes in §2.1 to §2.4.
format: 1

inputs:
  orders:
    key: order_id
    columns:
      order_id: {type: text, also: [id]}
      participant: {type: participant, also: [operatore]}
      product: {type: text, also: [prodotto]}
      side:
        type: choice
        values: [BID, OFF]
        also: [lato, segno]
        spellings:
          BID: [buy, purchase, B, acquisto, acq, A]
          OFF: [sell, sale, offer, ask, S, vendita, ven, V]
      quantity: {type: number, decimals: 3, minimum: 0.001, also: [quantità, MW]}
      price: {type: number, decimals: 6, optional: yes, also: [prezzo]}
      received_at: moment
      accounts: {type: text, optional: yes, also: [conti]}

  guarantees:
    key: participant
    columns:
      participant: {type: participant, also: [operatore]}
      financial: {type: number, minimum: 0, default: 0}
      cct: {type: number, minimum: 0, default: 0}
      terna: {type: number, minimum: 0, default: 0}

  accounts:
    columns:
      account: {type: text, also: [conto]}
      participant: {type: participant, also: [operatore]}
      type:
        type: choice
        values: [injection, withdrawal]
        also: [tipo]
        spellings: {injection: immissione, withdrawal: prelievo}
      buy_margin: {type: number, decimals: 3, minimum: 0, also: [step down]}
      sell_margin: {type: number, decimals: 3, minimum: 0, also: [step up]}

parameters:
  conventional_price:
    value: 3000
    assumed: The consultation names no price at which a bid without one is valued.
  estimated_cct:
    value: 5
    assumed: A stand-in, in EUR/MWh, for the estimate of the transmission fee that the PCE uses.
  estimated_imbalance_price:
    value: 60
    assumed: A stand-in, in EUR/MWh, for the price at which Terna values an injection.

auction:
  ref: Consultation §2.3
  products:
    base: {also: [base-load, BL], ref: Consultation §2}
    peak:
      also: [peak-load, PL, picco]
      days: [monday, tuesday, wednesday, thursday, friday]
      from: 08:00
      until: 20:00
      ref: Consultation §2
  opens:  {days: -2, at: 10:00, ref: Consultation §2.1}
  closes: {days: -1, at: 10:00, ref: Consultation §2.1}
  buying: BID
  conventional_price: conventional_price

  check_order: [financial, margins, cct, terna]
  checks:
    financial:
      against: guarantee
      guarantee: financial
      where: side is BID
      value: energy * price
      vat: purchase_vat_code
      ref: Consultation §2.2, note 20
      credit: {where: side is OFF, vat: sale_vat_code, ref: Consultation §2.3}
    margins:
      against: margins
      ref: Consultation §2.2, note 24
    cct:
      against: guarantee
      guarantee: cct
      where: side is OFF
      on_accounts: type is injection
      value: energy * estimated_cct
      ref: Consultation §2.2
    terna:
      against: guarantee
      guarantee: terna
      where: side is OFF
      on_accounts: type is injection
      value: energy * estimated_imbalance_price
      ref: Consultation §2.2

  trades:
    trade_id: "MPEG-{delivery:yyyymmdd}-{order_id}"
    participant: "{participant}"
    market: MPEG
    side: "{side}"
    flow_date: "{delivery}"
    quantity: "{energy}"
    price: "{price}"
    trade_date: "{delivery - 1 day}"
    unit_code: "{product}"
    supply_code: "{order_id}"
