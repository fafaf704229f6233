"""An auction as a page."""

from collections.abc import Mapping

from settle.auctions.records import Auction
from settle.reports.page import Page, View
from settle.reports.pages.auction import curves_of as curves_of
from settle.reports.pages.auction import page


def auction_page(auction: Auction, curves: Mapping[str, str]) -> Page:
    return page(auction, View(), curves)
