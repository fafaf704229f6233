# yaml-language-server: $schema=rulebook.schema.json
format: 1
id: tr08-vat20
title: tr08-rev5 with standard VAT at 20%, as in the rule's own XML examples
extends: tr08-rev5
parameters:
  vat_standard: {value: 20%, ref: Italy's standard rate until 2011-09-16}
overturns: [standard VAT is 21%]
