"""`settle show`"""

import settle
from settle_cli import options, terminal


def show(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    format_: options.PageFormat = None,
    out: options.OutFile = None,
    language: options.Language = "en",
) -> None:
    """Show a rulebook in plain sentences, with its sources and assumptions."""
    form = options.format_for(format_, out)
    terminal.show(
        settle.show(rulebook, parameters=options.parameters_of(settings)),
        form,
        out,
        language=language,
    )
