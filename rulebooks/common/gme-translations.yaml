# The titles, assumptions and warnings of the shipped rulebooks, in Italian. A text is found by its
# wording, so `en` must be as the rule has it. The names only tell the entries apart.
format: 1

translations:
  good_friday: {en: Good Friday, it: Venerdì Santo}
  intent_protocol:
    en: The protocol of a habitual exporter's declaration of intent.
    it: Il protocollo della dichiarazione d’intento di un esportatore abituale.
  intent_year:
    en: The year that the declaration is for, if its date leaves a doubt.
    it: L’anno a cui la dichiarazione si riferisce, se la sua data lascia un dubbio.
  stamp_duty:
    en: The operator bears the duty, so it is declared on the invoice and not charged.
    it: Il bollo è a carico del gestore, quindi è dichiarato in fattura e non addebitato.
  stamp_duty_above:
    en: Stamp duty is declared when the amounts of natura N1, N2.1 and N3.5 exceed this.
    it: >-
      Il bollo è dichiarato quando gli importi con natura N1, N2.1 e N3.5 superano questa soglia.
  fatturapa:
    en: >-
      SdI's checks are taken from a third party's copy of its specification 1.9.1. An invoice that
      gathers a month is a TD24 (DPR 633/72, art. 21 c. 4 a). A declaration of intent covers the
      year in which it is made and, if that is in December, the next. A buyer abroad with no tax
      number is given 99999999999. A sum to pay that is less than the total goes by transfer.
      Split payment needs a revision, and buyers in the public administration are left out.
    it: >-
      I controlli dello SdI sono tratti da una copia di terzi delle specifiche 1.9.1. Una fattura
      che riepiloga un mese è una TD24 (DPR 633/72, art. 21 c. 4 a). Una dichiarazione d’intento
      copre l’anno in cui è resa e, se è resa a dicembre, il successivo. A un acquirente estero
      senza identificativo fiscale si assegna 99999999999. Un importo da pagare inferiore al totale
      si versa con bonifico. Lo split payment richiede una revisione, e sono esclusi gli
      acquirenti della pubblica amministrazione.
  abroad_kinds:
    en: TD19 for goods and TD17 for services that are bought from a business abroad.
    it: TD19 per i beni e TD17 per i servizi acquistati da un soggetto passivo estero.
  abroad_figures:
    en: >-
      Each is made from the operator's own figures, at the standard rate, and does not cite the
      seller's invoice. It is dated as the month's document is or, for what settles in M+2, on the
      day by which that invoice is due.
    it: >-
      Ciascuna è redatta sui dati del gestore, con l’aliquota ordinaria, e non cita la fattura del
      venditore. Ha la data del documento del mese o, per quanto si regola in M+2, quella entro cui
      tale fattura è attesa.
  conventional_price:
    en: The consultation names no price at which a bid without one is valued.
    it: >-
      La consultazione non indica a quale prezzo si valorizza un’offerta di acquisto senza
      indicazione di prezzo.
  estimated_cct:
    en: A stand-in, in EUR/MWh, for the estimate of the transmission fee that the PCE uses.
    it: Un valore sostitutivo, in EUR/MWh, della stima del CCT usata dalla PCE.
  estimated_imbalance_price:
    en: A stand-in, in EUR/MWh, for the price at which Terna values an injection.
    it: Un valore sostitutivo, in EUR/MWh, del prezzo a cui Terna valorizza un’immissione.
  flow_interval:
    en: A trade's part of the day, counted from 1. An hourly trade may give only its hour.
    it: >-
      La parte del giorno a cui si riferisce la transazione, contata da 1. Una transazione oraria
      può indicare solo l’ora.
  offers_unit_type:
    en: The file gives no type of unit, so a code that starts with UC is taken as consumption.
    it: >-
      Il file non indica il tipo di unità, quindi un codice che inizia con UC si intende di consumo.
  pun:
    en: The PUN Index, by hour or by quarter hour. A quarter-hour trade needs its own quarter.
    it: >-
      Il PUN Index, orario o al quarto d’ora. Una transazione al quarto d’ora richiede il proprio
      quarto.
  pun_average:
    en: A longer trade with no row of its own length takes the mean of its quarter hours.
    it: >-
      Una transazione più lunga, senza una riga della stessa durata, prende la media dei suoi quarti
      d’ora.
  public_offers:
    en: An accepted offer that is not a bilateral contract is a trade, at its awarded figures.
    it: >-
      Un’offerta accettata che non sia un contratto bilaterale è una transazione, con quantità e
      prezzo assegnati.
  offers_intervals:
    en: Files from October 2025 are reported to give MW over a numbered period.
    it: Risulta che da ottobre 2025 i file indichino i MW su un periodo numerato.
  dealer:
    en: Whether it buys energy mainly to sell it on.
    it: Se acquista energia principalmente per rivenderla.
  reverse_charge_until:
    en: The last tax point on which energy sold to a dealer is under the reverse charge.
    it: >-
      L’ultimo momento impositivo in cui l’energia ceduta a un rivenditore è in inversione
      contabile.
  reverse_charge_end:
    en: Every text that was read ends it on this day. An extension is reported to be proposed.
    it: >-
      Tutti i testi consultati la fanno terminare in questo giorno. Risulta proposta una proroga.
  article_number:
    en: The article's number is a reading.
    it: Il numero dell’articolo è un’interpretazione.
  natura:
    en: The natura code for FatturaPA is a reading.
    it: Il codice natura per la FatturaPA è un’interpretazione.
  gme_is_dealer:
    en: GME is a dealer, so every Italian seller sells to it under the reverse charge.
    it: Il GME è un rivenditore, quindi ogni venditore italiano gli cede in inversione contabile.
  service_from_abroad:
    en: A buyer abroad invoices its service to GME with no VAT.
    it: Un acquirente estero fattura al GME il proprio servizio senza IVA.
  bought_abroad:
    en: The TD17 and TD19 for what is bought from abroad take a series of their own.
    it: Le TD17 e TD19 per gli acquisti dall’estero hanno un sezionale proprio.
  reverse_charge:
    en: Whether the reverse charge holds on the tax point.
    it: Se l’inversione contabile vige al momento impositivo.
  reverse_charge_ended:
    en: >-
      Energy is taxed at the ordinary rates, because its tax point is after the last known day of
      the reverse charge. Check the law: if it has been extended, move reverse_charge_until.
    it: >-
      L’energia è assoggettata alle aliquote ordinarie, perché il momento impositivo è successivo
      all’ultimo giorno noto dell’inversione contabile. Verificare la normativa: se è stata
      prorogata, spostare reverse_charge_until.
  monaco:
    en: Monaco counts as France (DPR 633/72, art. 7). The text was not read.
    it: Monaco è equiparato alla Francia (DPR 633/72, art. 7). Il testo non è stato consultato.
  service_vat_code:
    en: The VAT on what a buyer invoices to GME for taking energy at a price below zero.
    it: L’IVA su quanto un acquirente fattura al GME per il ritiro di energia a prezzo negativo.
  service_vat_rate:
    en: An Italian buyer charges the standard rate, and one abroad charges none.
    it: Un acquirente italiano applica l’aliquota ordinaria, uno estero non applica IVA.
  bir_threshold:
    en: The rules leave the least amount of a BIR to banking rules.
    it: Le regole rinviano alla normativa bancaria per l’importo minimo di un BIR.
  lines_per_document:
    en: The rules allow several files for many trades, but name no number.
    it: Le regole ammettono più file quando le transazioni sono molte, ma non indicano un numero.
  line_rounding:
    en: Halves of negative amounts go away from zero.
    it: Negli importi negativi la metà si arrotonda allontanandosi da zero.
  vat_rounding:
    en: VAT is rounded once for each document and code, on the sum of its lines.
    it: L’IVA è arrotondata una sola volta per documento e codice, sulla somma delle righe.
  bank_transfer:
    en: Large sums go by BIR, and the rest by urgent transfer.
    it: Le somme rilevanti si pagano con BIR, le altre con bonifico urgente.
  working_days:
    en: Monday to Friday, less Italy's national holidays.
    it: Dal lunedì al venerdì, escluse le festività nazionali italiane.
  working_days_undefined:
    en: The rules speak of working days without defining them.
    it: Le regole parlano di giorni lavorativi senza definirli.
  eu_members:
    en: The member states of the European Union.
    it: Gli Stati membri dell’Unione europea.
  vat_residence:
    en: Where a participant counts as resident for VAT, on the tax point.
    it: Dove un operatore si considera residente ai fini IVA, al momento impositivo.
  residence_by_country:
    en: The country decides, unless the participants file states a residence.
    it: Decide il paese, salvo che il file degli operatori indichi una residenza.
  gme-2026:
    en: Electricity market as it runs in 2026, read from GME's public pages
    it: Mercato elettrico come funziona nel 2026, secondo le pagine pubbliche del GME
  gme-2026_sources:
    en: >-
      The technical rule now in force was not available to read. What GME's public pages and the law
      state is cited, and the rest is assumed or is as in tr08-d7. The first day, 2022-03-14, is
      that of the first cycle in GME's notice of March 2022.
    it: >-
      La disposizione tecnica oggi in vigore non era consultabile. È citato quanto stabiliscono le
      pagine pubbliche del GME e la legge; il resto è un’ipotesi o è come in tr08-d7. Il primo
      giorno, il 14 marzo 2022, è quello del primo ciclo nel comunicato del GME di marzo 2022.
  earlier_deliveries:
    en: Settle earlier deliveries under tr08-rev5 (monthly) or tr08-d7 (weekly).
    it: Regolare le consegne anteriori con tr08-rev5 (mensile) o tr08-d7 (settimanale).
  operator_cuc:
    en: GME's code as a sender of CBI files, if its method asks for them.
    it: Il codice del GME come mittente di file CBI, se la modalità di pagamento li richiede.
  compensation_from:
    en: The first day of delivery on which purchases are valued at the zonal price.
    it: Il primo giorno di consegna in cui gli acquisti sono valorizzati al prezzo zonale.
  no_postponement:
    en: Good Friday is closed, and no cycle is postponed.
    it: Il Venerdì Santo è chiuso, e nessun ciclo è rinviato.
  monthly_markets:
    en: MTE, MPEG and all fees are paid in the last cycle that is debited in M+2.
    it: MTE, MPEG e tutti i corrispettivi si pagano nell’ultimo ciclo addebitato in M+2.
  tuesday:
    en: GME states Tuesday, which is read as the second working day.
    it: Il GME indica il martedì, che si intende come secondo giorno lavorativo.
  wednesday:
    en: GME states Wednesday, which is read as the third working day.
    it: Il GME indica il mercoledì, che si intende come terzo giorno lavorativo.
  late_seller_wednesday:
    en: A late seller is paid on the first Wednesday from its invoice, or the next working day.
    it: >-
      Un venditore in ritardo è pagato il primo mercoledì a partire dalla sua fattura, o il giorno
      lavorativo successivo.
  compensation:
    en: A purchase for withdrawal gets back the zonal price less the PUN Index.
    it: Un acquisto in prelievo riceve la differenza tra il prezzo zonale e il PUN Index.
  compensation_line:
    en: It is a line of its own on the purchases document, with the purchase's VAT.
    it: È una riga a sé nel documento degli acquisti, con l’IVA dell’acquisto.
  untyped_purchases:
    en: A purchase with no known type of unit is not taken to be for withdrawal.
    it: Un acquisto senza un tipo di unità noto non si considera in prelievo.
  untyped_purchases_warning:
    en: >-
      Some MGP purchases have no unit_type, or one other than CONS and PROD, so they get no PUN
      compensation. Write CONS, in capitals, for those that are for withdrawal.
    it: >-
      Alcuni acquisti su MGP non hanno unit_type, o ne hanno uno diverso da CONS e PROD, quindi non
      ricevono la componente compensativa. Scrivere CONS, in maiuscolo, per quelli in prelievo.
  foreign_withdrawals:
    en: It is taxed as any other purchase from abroad, until an accountant says otherwise.
    it: >-
      È trattato come ogni altro acquisto dall’estero, salvo diverso parere di un commercialista.
  foreign_withdrawals_warning:
    en: >-
      A business abroad that is not a dealer has bought energy for withdrawal, and is charged no
      VAT. Energy that it consumes in Italy may bear Italian VAT (DPR 633/72, art. 7-bis c. 3 b).
      Ask an accountant. If the buyer is a dealer, say so in the participants file.
    it: >-
      Un soggetto passivo estero che non è un rivenditore ha acquistato energia in prelievo, e non
      gli è addebitata l’IVA. L’energia che consuma in Italia può scontare l’IVA italiana (DPR
      633/72, art. 7-bis c. 3 b). Consultare un commercialista. Se l’acquirente è un rivenditore,
      indicarlo nel file degli operatori.
  negative_sales:
    en: At a price below zero, GME does the seller a service by taking its energy.
    it: A prezzo negativo, il GME rende un servizio al venditore ritirandone l’energia.
  negative_sales_vat:
    en: It has the VAT of a fee.
    it: Ha la stessa IVA di un corrispettivo.
  negative_purchases:
    en: At a price below zero, the buyer does GME a service by taking the energy.
    it: A prezzo negativo, l’acquirente rende un servizio al GME ritirando l’energia.
  negative_forward_sales:
    en: On the markets that settle in M+2, such a service settles then too.
    it: Sui mercati che si regolano in M+2, anche tale servizio si regola allora.
  payment_is_tax_point:
    en: Payment is the tax point, and the debtors' day decides for both sides.
    it: Il momento impositivo è il pagamento, e per entrambe le parti vale il giorno dei debitori.
  urgent_transfer:
    en: Debtors send an urgent transfer. Direct debit is suspended.
    it: I debitori dispongono un bonifico urgente. L’addebito diretto è sospeso.
  urgent_sct:
    en: >-
      SEPA has no urgent transfer. The bank is taken to accept one as a pain.001 with the service
      level URGP. For a bank that asks for CBI's own format, add 'format: cbi' and set operator_cuc.
    it: >-
      SEPA non prevede un bonifico urgente. Si assume che la banca lo accetti come pain.001 con
      livello di servizio URGP. Per una banca che richiede il formato CBI, aggiungere 'format: cbi'
      e impostare operator_cuc.
  tr04-rev4:
    en: Green certificates, settled by session (GME Technical Rule 04 rev4)
    it: Certificati verdi, regolati per sessione (DTF GME n. 04 rev4)
  certificate_fee:
    en: The rule sets no amount; GME's price list.
    it: La disposizione non fissa l’importo; vale il listino del GME.
  invoice_month:
    en: The rule says only that the invoice stays in the session's month.
    it: La disposizione dice solo che la fattura resta nel mese della sessione.
  deposit_refund:
    en: The rule leaves the day of the refund to Technical Rule 02.
    it: La disposizione rinvia alla DTF n. 02 per il giorno della restituzione.
  certificate_bands:
    en: The bands are marginal, and count a month's certificates, bought plus sold.
    it: Gli scaglioni sono marginali, e contano i certificati del mese, acquistati più venduti.
  session_is_tax_point:
    en: The tax point is the day of the session.
    it: Il momento impositivo è il giorno della sessione.
  deposit_as_cover:
    en: Until the seller's invoice arrives, its deposit stays as cover for all its purchases.
    it: >-
      Finché non arriva la fattura del venditore, il suo deposito resta a copertura di tutti i suoi
      acquisti.
  tr04-vat20:
    en: tr04-rev4 with standard VAT at 20%, as in the rule's own XML examples
    it: tr04-rev4 con IVA ordinaria al 20%, come negli esempi XML della disposizione
  tr08-d7:
    en: Electricity market, settled weekly (GME Consultation 07/2014)
    it: Mercato elettrico, regolato settimanalmente (consultazione GME 07/2014)
  operator_iban:
    en: GME's account. Bank files need it; give it with --set.
    it: Il conto del GME. Serve per i file bancari; indicarlo con --set.
  operator_bic:
    en: The BIC of GME's bank.
    it: Il BIC della banca del GME.
  operator_creditor_id:
    en: GME's SEPA creditor identifier.
    it: L’identificativo creditore SEPA del GME.
  sepa_days:
    en: Good Friday counts as a holiday, because SEPA is closed.
    it: Il Venerdì Santo conta come festivo, perché SEPA è chiusa.
  monthly_amounts:
    en: Monthly amounts and all fees are paid in the last cycle that is debited in M+2.
    it: Le partite mensili e tutti i corrispettivi si pagano nell’ultimo ciclo addebitato in M+2.
  late_seller_cycle:
    en: A late seller is paid with the first cycle whose Friday is not before its invoice.
    it: >-
      Un venditore in ritardo è pagato con il primo ciclo il cui venerdì non precede la sua fattura.
  no_fee:
    en: PCE and MPEG trades bring no fee.
    it: Le transazioni su PCE e MPEG non comportano corrispettivi.
  debit_is_tax_point:
    en: The tax point is the debit day, and VAT runs on through the invoice's month.
    it: >-
      Il momento impositivo è il giorno dell’addebito, e l’IVA si calcola progressivamente nel mese
      della fattura.
  single_buyer_day:
    en: The single buyer has no day of its own.
    it: L’Acquirente Unico non ha un giorno proprio.
  held_until_payout:
    en: A purchase holds its guarantee until the creditors are paid.
    it: Un acquisto impegna la garanzia finché i creditori non sono pagati.
  mandate_test:
    en: The refund is sent once the debit is final, on the third working day.
    it: Il rimborso è disposto quando l’addebito è definitivo, il terzo giorno lavorativo.
  tr08-rev5:
    en: Electricity market, settled monthly (GME Technical Rule 08 rev5)
    it: Mercato elettrico, regolato mensilmente (DTF GME n. 08 rev5)
  spot_fee:
    en: The rule sets no amount; GME's 2012 price list.
    it: La disposizione non fissa l’importo; vale il listino 2012 del GME.
  own_funds_cap:
    en: The rule leaves the yearly maximum to art. 89.2 of the Electricity Market Rules.
    it: >-
      La disposizione rinvia all’art. 89.2 della Disciplina del mercato elettrico per il massimo
      annuo.
  legal_rate:
    en: Italy's legal rate of interest, which a decree sets for each year.
    it: Il tasso di interesse legale, fissato ogni anno con decreto.
  late_invoice_payment:
    en: The rule gives this day for an invoice that is in time, and none for a late one.
    it: La disposizione indica questo giorno per una fattura puntuale, e nessuno per una tardiva.
  invoice_arrives_after:
    en: The rule is silent on an invoice that arrives after the day of payment.
    it: La disposizione non dice nulla di una fattura che arriva dopo il giorno del pagamento.
  msd_invoice:
    en: With no events, Terna's results arrive on the day of the other invoices.
    it: In assenza di eventi, gli esiti di Terna arrivano il giorno delle altre fatture.
  invoice_dated_after:
    en: The rule is silent on an invoice that is dated after the day of payment.
    it: La disposizione non dice nulla di una fattura datata dopo il giorno del pagamento.
  access_invoice:
    en: The invoice is dated on admission.
    it: La fattura ha la data dell’ammissione.
  vat_codes:
    en: The appendix lists the codes, but not who gets which.
    it: L’appendice elenca i codici, ma non dice a chi spetta ciascuno.
  debtor_deadline:
    en: The single buyer (Acquirente Unico) pays a day later than the others.
    it: L’Acquirente Unico paga un giorno dopo gli altri.
  other_platforms:
    en: Bilateral contracts and daily products are not settled under this rule.
    it: I contratti bilaterali e i prodotti giornalieri non sono regolati da questa disposizione.
  spot_bands:
    en: The bands are marginal, and count what is bought plus what is sold.
    it: Gli scaglioni sono marginali, e contano quanto è acquistato più quanto è venduto.
  msd_fees:
    en: Terna settles the energy, so these trades bring only a fee.
    it: L’energia è regolata da Terna, quindi queste transazioni comportano solo un corrispettivo.
  invoice_is_tax_point:
    en: The tax point is the invoice date.
    it: Il momento impositivo è la data della fattura.
  default_interest:
    en: The rule gives no day for paying it, so it is due at once.
    it: La disposizione non indica un termine di pagamento, quindi l’importo scade subito.
  late_invoice:
    en: Only what is invoiced in time is set off, so a late seller pays its purchases in full.
    it: >-
      Si compensa solo quanto è fatturato nei termini, quindi un venditore in ritardo paga per
      intero i suoi acquisti.
  procedure:
    en: >-
      What is collected goes to the debt first, and then to interest and penalty. The rule lets GME
      withhold a defaulter's later credits; here it always does.
    it: >-
      Quanto è incassato va prima al debito, poi a interessi e penale. La disposizione consente al
      GME di trattenere i crediti successivi dell’inadempiente; qui lo fa sempre.
  interest:
    en: Interest is simple, for the actual days over 365.
    it: L’interesse è semplice, per i giorni effettivi su 365.
  penalty:
    en: It is charged on what is overdue when the guarantee is enforced.
    it: Si applica a quanto è scaduto al momento dell’escussione della garanzia.
  own_funds:
    en: >-
      Own funds pay on the same day as the collected guarantee is paid out. Creditors get interest
      and penalty only on what own funds pay them.
    it: >-
      I mezzi propri pagano nello stesso giorno in cui si versa la garanzia escussa. I creditori
      ricevono interessi e penale solo su quanto è pagato loro con i mezzi propri.
  held_until_payment:
    en: A purchase holds its guarantee until its debtor's day of payment.
    it: Un acquisto impegna la garanzia fino al giorno di pagamento del suo debitore.
  no_trade_date:
    en: A trade with no trade date was made on the day before delivery.
    it: >-
      Una transazione senza data di abbinamento si intende conclusa il giorno prima della consegna.
  tr08-vat-history:
    en: tr08-rev5 with the standard VAT rate that was in force on each tax point
    it: tr08-rev5 con l’aliquota IVA ordinaria in vigore a ciascun momento impositivo
  tr08-vat20:
    en: tr08-rev5 with standard VAT at 20%, as in the rule's own XML examples
    it: tr08-rev5 con IVA ordinaria al 20%, come negli esempi XML della disposizione

  # Sources
  consultation_07_2014_2:
    en: Consultation 07/2014, §2
    it: Consultazione 07/2014, §2
  consultation_note_5_2_4:
    en: Consultation note 5, §2.4
    it: Consultazione nota 5, §2.4
  consultation_2:
    en: Consultation §2
    it: Consultazione §2
  consultation_2_a:
    en: Consultation §2 a
    it: Consultazione §2 a
  consultation_2_b_2_4:
    en: Consultation §2 b, §2.4
    it: Consultazione §2 b, §2.4
  consultation_2_c:
    en: Consultation §2 c
    it: Consultazione §2 c
  consultation_2_c_note_9:
    en: Consultation §2 c, note 9
    it: Consultazione §2 c, nota 9
  consultation_2_d:
    en: Consultation §2 d
    it: Consultazione §2 d
  consultation_2_d_figure_3:
    en: Consultation §2 d, figure 3
    it: Consultazione §2 d, figura 3
  consultation_2_e:
    en: Consultation §2 e
    it: Consultazione §2 e
  consultation_2_e_note_14:
    en: Consultation §2 e, note 14
    it: Consultazione §2 e, nota 14
  consultation_2_1:
    en: Consultation §2.1
    it: Consultazione §2.1
  consultation_2_2:
    en: Consultation §2.2
    it: Consultazione §2.2
  consultation_2_2_note_20:
    en: Consultation §2.2, note 20
    it: Consultazione §2.2, nota 20
  consultation_2_2_note_24:
    en: Consultation §2.2, note 24
    it: Consultazione §2.2, nota 24
  consultation_2_3:
    en: Consultation §2.3
    it: Consultazione §2.3
  consultation_2_4:
    en: Consultation §2.4
    it: Consultazione §2.4
  appendix:
    en: Appendix
    it: Appendice
  market_rules_5:
    en: Electricity Market Rules, art. 5
    it: Disciplina del mercato elettrico, art. 5
  market_rules_91:
    en: Electricity Market Rules, art. 91
    it: Disciplina del mercato elettrico, art. 91
  fatturapa_format:
    en: FatturaPA 1.2.3, format FPR12; Circolare 13/E/2018
    it: FatturaPA 1.2.3, formato FPR12; Circolare 13/E/2018
  fatturapa_specification:
    en: FatturaPA specification 1.9.1, 3.2
    it: Specifiche FatturaPA 1.9.1, 3.2
  page_of_fees:
    en: GME's page of fees
    it: Pagina del GME sui corrispettivi
  page_on_spot_market:
    en: GME's page on the spot market
    it: Pagina del GME sul mercato a pronti
  page_on_taxation:
    en: GME, "Accounting and taxation"
    it: Pagina del GME su contabilità e fiscalità
  page_on_taxation_and_law:
    en: GME, "Accounting and taxation"; L. 239/2004, art. 1 c. 38
    it: Pagina del GME su contabilità e fiscalità; L. 239/2004, art. 1 c. 38
  page_on_payment:
    en: GME, "Payment of completed transactions"
    it: Pagina del GME sul pagamento delle transazioni concluse
  treaties:
    en: Treaties of accession, and the Withdrawal Agreement of the United Kingdom
    it: Trattati di adesione e Accordo di recesso del Regno Unito
  civil_code:
    en: §7; Civil Code, art. 1284
    it: §7; Codice civile, art. 1284

  # Units
  lines: {en: lines, it: righe}
  per_certificate: {en: EUR/certificate, it: EUR/certificato}
