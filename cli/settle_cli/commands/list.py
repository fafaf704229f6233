"""`settle list`"""

import settle
from settle_cli import options, terminal


def list_(
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """List the rulebooks that come with settle."""
    terminal.show(settle.list_rulebooks(), format_, language=language)
