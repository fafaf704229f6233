"""Where SEPA reaches, and where it asks for a BIC and an address. Both have changed with time."""

from datetime import date

_FOUNDERS = "AT BE BG CY CZ DE DK EE ES FI FR GB GI GR HU IE IS IT LI LT LU LV MT NL NO PL PT RO"
_IN_EEA_FROM = dict.fromkeys(f"{_FOUNDERS} SE SI SK".split(), date.min) | {"HR": date(2013, 7, 1)}
# The transition that followed the United Kingdom's withdrawal ended on this day.
_IN_EEA_UNTIL = dict.fromkeys(("GB", "GI"), date(2020, 12, 31))
_IN_SEPA_FROM = {
    **_IN_EEA_FROM,
    **dict.fromkeys(("CH", "MC", "PM"), date.min),
    "SM": date(2014, 2, 1),
    **dict.fromkeys(("GG", "IM", "JE"), date(2016, 5, 1)),
    **dict.fromkeys(("AD", "VA"), date(2019, 3, 1)),
    **dict.fromkeys(("AL", "MD", "ME", "MK"), date(2025, 10, 5)),
    "RS": date(2026, 5, 5),
}
_TRANSFERS_ONLY = ("RS",)
# Their IBANs begin with FR or GB, so only a BIC tells them apart.
_TERRITORIES = ("GG", "IM", "JE", "NC", "PF", "PM", "WF")
# Regulation (EU) 2015/847 applies from this day.
_DETAILS_NEEDED_FROM = date(2017, 6, 26)


def country_of(iban: str, bic: str) -> str:
    return bic[4:6] if bic[4:6] in _TERRITORIES else iban[:2]


def abi_of(iban: str) -> str:
    """The code by which CBI knows an account's bank. Banks elsewhere have none."""
    return iban[5:10] if iban[:2] in ("IT", "SM") else ""


def is_in_sepa(country: str, day: date) -> bool:
    return _IN_SEPA_FROM.get(country, date.max) <= day


def takes_debits(country: str) -> bool:
    return country not in _TRANSFERS_ONLY


def needs_details(country: str, day: date) -> bool:
    """Whether a payment to or from there must give the other side's BIC and address."""
    in_eea = _IN_EEA_FROM.get(country, date.max) <= day <= _IN_EEA_UNTIL.get(country, date.max)
    return day >= _DETAILS_NEEDED_FROM and not in_eea
