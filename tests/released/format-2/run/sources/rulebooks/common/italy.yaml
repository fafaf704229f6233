# What holds for any market in Italy: its calendar, its law and its way of writing.
format: 1

currency: EUR
timezone: Europe/Rome

calendars:
  working_days:
    says: Monday to Friday, less Italy's national holidays.
    assumed: The rules speak of working days without defining them.
    country: IT
    first_year: 2002
    last_year: 2060

parameters:
  eu_members:
    says: The member states of the European Union.
    ref: Treaties of accession, and the Withdrawal Agreement of the United Kingdom
    dated:
      1995-01-01: [AT, BE, DE, DK, ES, FI, FR, GB, GR, IE, IT, LU, NL, PT, SE]
      2004-05-01: {add: [CY, CZ, EE, HU, LT, LV, MT, PL, SI, SK]}
      2007-01-01: {add: [BG, RO]}
      2013-07-01: {add: [HR]}
      2021-01-01: {remove: [GB]}

tables:
  vat_residence:
    says: Where a participant counts as resident for VAT, on the tax point.
    assumed: The country decides, unless the participants file states a residence.
    when: [residence, country is IT, country in eu_members]
    rows:
      domestic:        [empty,  yes, any, IT]
      member_state:    [empty,  no,  yes, EU]
      third_country:   [empty,  no,  no,  NON_EU]
      stated_domestic: [IT,     any, any, IT]
      stated_eu:       [EU,     any, any, EU]
      stated_non_eu:   [NON_EU, any, any, NON_EU]

spellings:
  affirmative: [sì, si, s, vero]
  negative: [falso]
  months: [gennaio, febbraio, marzo, aprile, maggio, giugno,
           luglio, agosto, settembre, ottobre, novembre, dicembre]
  weekdays: [lunedì, martedì, mercoledì, giovedì, venerdì, sabato, domenica]
  languages: [it]
  countries:
    GB: [UK, Great Britain, Gran Bretagna]
    GR: [EL]
    NL: [Olanda, Holland]
