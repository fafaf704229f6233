"""`settle list`"""

import settle
from settle_cli import options, terminal


def list_(format_: options.Format = "table") -> None:
    """List the rulebooks that come with settle."""
    terminal.show(settle.list_rulebooks(), format_)
