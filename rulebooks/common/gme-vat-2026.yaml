# VAT on the electricity market today: the reverse charge, the wording of invoices, and who gets what.
format: 1

inputs:
  participants:
    columns:
      dealer:
        says: Whether it buys energy mainly to sell it on.
        type: yes_no
        default: no
        also: [rivenditore, soggetto passivo rivenditore]

parameters:
  vat_standard: {value: 22%, ref: "DPR 633/72, art. 16"}
  reverse_charge_until:
    says: The last tax point on which energy sold to a dealer is under the reverse charge.
    value: 2026-12-31
    ref: DPR 633/72, art. 17 c. 6 d-quater
    assumed: Every text that was read ends it on this day. An extension is reported to be proposed.

  # From 2027 invoices cite the consolidated VAT text.
  law_of_reverse_charge:
    dated:
      1973-01-01: art. 17 c. 6 lett. d-quater DPR 633/72
      2027-01-01: art. 64 c. 6 lett. i D.Lgs. 10/2026
  law_of_exporters:
    dated:
      1973-01-01: art. 8 c. 1 lett. c DPR 633/72
      2027-01-01: {value: art. 45 D.Lgs. 10/2026, assumed: &article The article's number is a reading.}
  law_of_energy_abroad:
    dated:
      1973-01-01: art. 7-bis DPR 633/72
      2027-01-01: art. 15 D.Lgs. 10/2026
  law_of_services_abroad:
    dated:
      1973-01-01: art. 7-ter DPR 633/72
      2027-01-01: art. 17 D.Lgs. 10/2026
  law_of_late_charges:
    dated:
      1973-01-01: art. 15 DPR 633/72
      2027-01-01: {value: art. 29 D.Lgs. 10/2026, assumed: *article}

vat_codes:
  VR:
    rate: 0%
    text: &reversed "inversione contabile, {law_of_reverse_charge}"
    fields: {natura: N6.8}
    ref: DPR 633/72, art. 17 c. 6 d-quater
    assumed: &natura The natura code for FatturaPA is a reading.
  V3: {text: "non imponibile, {law_of_exporters}", fields: {natura: N3.5}, assumed: *natura}
  V4:
    text: "non soggetta, inversione contabile, {law_of_energy_abroad}"
    fields: {natura: N2.1}
    ref: DPR 633/72, art. 21 c. 6-bis a
    assumed: *natura
  V5: {text: "non soggetta, {law_of_energy_abroad}", fields: {natura: N2.1}, assumed: *natura}
  V8:
    text: non soggetta, {if vat_residence is EU then "inversione contabile, " else ""}{law_of_services_abroad}
    fields: {natura: N2.1}
    ref: DPR 633/72, art. 21 c. 6-bis a
    assumed: *natura
  W0: {text: "esclusa, {law_of_late_charges}", fields: {natura: N1}, assumed: *natura}
  AR:
    rate: 0%
    text: *reversed
    fields: {natura: N6.8}
    ref: DPR 633/72, art. 17 c. 6 d-quater
    assumed: GME is a dealer, so every Italian seller sells to it under the reverse charge.
  A6: {fields: {from_abroad: goods}}
  A7:
    rate: 0%
    fields: {from_abroad: services}
    text: inversione contabile, art. 44 Dir. 2006/112/CE
    assumed: A buyer abroad invoices its service to GME with no VAT.

invoicing:
  series:
    bought_abroad:
      number: AF/yyyy/######
      issued_by: participant
      vat_codes: [A6, A7]
      ref: FatturaPA specification 1.9.1, 3.2
      assumed: The TD17 and TD19 for what is bought from abroad take a series of their own.

tables:
  reverse_charge:
    says: Whether the reverse charge holds on the tax point.
    ref: DPR 633/72, art. 17 c. 6 d-quater
    when: [tax_point <= reverse_charge_until]
    rows:
      in_force: [yes, in_force]
      ended:
        cells: [no, ended]
        warns: >-
          Energy is taxed at the ordinary rates, because its tax point is after the last known day
          of the reverse charge. Check the law: if it has been extended, move reverse_charge_until.

  vat_residence:
    also_when: [country is MC]
    rows:
      monaco:
        cells: [empty, no, no, yes, EU]
        assumed: Monaco counts as France (DPR 633/72, art. 7). The text was not read.

  purchase_vat_code:
    also_when: [reverse_charge, dealer]
    rows:
      dealer: {cells: [IT, any, any, in_force, yes, VR], ref: "DPR 633/72, art. 17 c. 6 d-quater"}

  sale_vat_code:
    also_when: [reverse_charge]
    rows:
      to_a_dealer: {cells: [IT, any, in_force, AR], ref: "DPR 633/72, art. 17 c. 6 d-quater"}

  service_vat_code:
    says: The VAT on what a buyer invoices to GME for taking energy at a price below zero.
    assumed: An Italian buyer charges the standard rate, and one abroad charges none.
    when: [vat_residence]
    rows:
      domestic: [IT,     A1]
      foreign:  [not IT, A7]

labels:
  reverse_charge:         {en: Reverse charge, it: Inversione contabile}
  reverse_charge_until:   {en: Last day of the reverse charge, it: Ultimo giorno dell’inversione contabile}
  service_vat_code:       {en: VAT code of buyers’ services, it: Codice IVA dei servizi degli acquirenti}
  law_of_reverse_charge:  {en: Law cited for the reverse charge, it: Norma sull’inversione contabile}
  law_of_exporters:       {en: Law cited for habitual exporters, it: Norma sugli esportatori abituali}
  law_of_energy_abroad:   {en: Law cited for energy sold abroad, it: Norma sull’energia ceduta all’estero}
  law_of_services_abroad: {en: Law cited for services abroad, it: Norma sui servizi resi all’estero}
  law_of_late_charges:    {en: Law cited for interest and penalties, it: Norma su interessi e penali}
