# What all of GME's markets share: the operator, rounding and bank transfers.
format: 1
include: [gme-labels, gme-translations]

operator:
  participant: IDGME
  name: Gestore del Mercato Elettrico S.P.A.
  vat_number: "06208031002"
  street: Viale Maresciallo Pilsudski, 92
  city: Roma
  province: RM
  postcode: "00197"
  country: IT
  email: contab@mercatoelettrico.org

parameters:
  bir_threshold:
    value: 500000
    unit: EUR
    assumed: The rules leave the least amount of a BIR to banking rules.
  lines_per_document:
    value: 10000
    unit: lines
    assumed: The rules allow several files for many trades, but name no number.

rounding:
  line:
    decimals: 2
    mode: half_up
    ref: Electricity Market Rules, art. 5
    assumed: Halves of negative amounts go away from zero.
  vat:
    decimals: 2
    mode: half_up
    ref: Electricity Market Rules, art. 5
    assumed: VAT is rounded once for each document and code, on the sum of its lines.

invoicing:
  lines_per_document: lines_per_document
  subtotals_by: [market]

methods:
  BIR: transfer
  Bonifico Urgente: transfer

tables:
  bank_transfer:
    says: Large sums go by BIR, and the rest by urgent transfer.
    ref: §9
    when: [amount]
    rows:
      large: [at least bir_threshold, BIR]
      small: [below bir_threshold,    Bonifico Urgente]
