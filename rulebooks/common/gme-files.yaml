# The files that GME's rulebooks read. Each rulebook adds the markets that it knows.
format: 1

inputs:
  trades:
    key: trade_id
    date: flow_date
    quantity: quantity
    price: price
    columns:
      trade_id: {type: text, also: [id, id transazione, id operazione, codice transazione]}
      participant: {type: participant, also: [operatore, codice operatore]}
      market: {type: choice, also: [mercato]}
      side:
        type: choice
        values: [BID, OFF]
        also: [lato, segno, verso, acquisto/vendita]
        spellings:
          BID: [buy, bought, purchase, B, acquisto, acquisti, acq, A]
          OFF: [sell, sold, sale, offer, ask, S, vendita, vendite, ven, V]
      flow_date:
        type: date
        also: [delivery date, data flusso, data di flusso, data, data consegna, data di consegna]
      flow_hour: {type: hour, optional: yes, also: [hour, ora, ora flusso, ora di flusso]}
      quantity: {type: number, decimals: 3, also: [quantità, qtà, quantità accettata]}
      price: {type: number, decimals: 6, also: [prezzo, prezzo unitario]}
      kind:
        type: choice
        values: [offer, deviation, non_arbitrage]
        default: offer
        also: [tipo transazione]
        spellings: {offer: offerta, deviation: scostamento, non_arbitrage: non arbitraggio}
      trade_date: {type: date, optional: yes, also: [matching date, data abbinamento, data di abbinamento]}
      unit_code: {type: text, optional: yes, also: [unità, codice unità]}
      unit_type: {type: text, optional: yes, also: [tipo unità]}
      supply_code: {type: text, optional: yes, also: [codice fornitura]}

  participants:
    key: participant
    columns:
      participant: {type: text, also: [operatore, codice operatore]}
      name: {type: text, also: [ragione sociale, nome, denominazione]}
      country: {type: country, also: [paese, nazione]}
      taxable: {type: yes_no, default: yes, also: [soggetto passivo]}
      purchase_vat:
        {type: choice, values: [standard, reduced, exporter], default: standard, also: [iva acquisti]}
      sale_vat: {type: choice, values: [reduced, standard], default: reduced, also: [iva vendite]}
      role:
        {type: choice, values: [ordinary, single_buyer, institutional], default: ordinary, also: [ruolo]}
      residence: {type: choice, values: [IT, EU, NON_EU], optional: yes, also: [residenza]}
      vat_number: {type: vat_number, optional: yes, also: [partita iva, p iva]}
      account_number: {type: text, optional: yes, also: [numero conto]}
      customer_code: {type: text, optional: yes, also: [codice cliente]}
      street: {type: text, optional: yes, also: [address, indirizzo]}
      city: {type: text, optional: yes, also: [città, comune]}
      province: {type: text, optional: yes, also: [provincia]}
      postcode:
        type: text
        optional: yes
        also: [zipcode, zip, postal code, cap]
        digits: {IT: 5, DE: 5, ES: 5, FI: 5, FR: 5, NO: 4, US: 5}
      legal_notes: {type: text, optional: yes, also: [note legali]}
      phone: {type: text, optional: yes, also: [telefono]}
      fax: {type: text, optional: yes}
      email: {type: text, optional: yes}
      iban: {type: text, optional: yes}
      bic: {type: text, optional: yes, also: [swift]}
      mandate_id: {type: text, optional: yes, also: [id mandato]}
      mandate_date: {type: date, optional: yes, also: [data mandato]}
      last_collection: {type: date, optional: yes, also: [ultimo incasso]}
      admitted_on: {type: date, optional: yes, also: [data ammissione, data di ammissione]}

  events:
    columns:
      date: {type: date, also: [data]}
      time: {type: time, optional: yes, also: [ora]}
      event:
        type: choice
        also: [evento]
        values: [invoice_received, payment_received, debit_failed, deposit, guarantee_requested,
                 guarantee_collected, recovery, penalty, msd_results, payment_sent,
                 payout_returned, refund_paid, not_sent, document_rejected, cancelled]
      participant: {type: participant, optional: yes, also: [operatore]}
      period: {type: text, optional: yes, also: [periodo]}
      amount: {type: number, minimum: 0, optional: yes, also: [importo]}
      reference: {type: text, optional: yes, also: [riferimento]}
