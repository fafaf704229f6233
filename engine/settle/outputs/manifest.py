"""What a folder of results says about where it came from."""

from collections.abc import Iterable
from importlib.metadata import version

from settle.inputs.unpack import InputFile
from settle.outputs.folder import Staging
from settle.rulebook.book import Book

# The packages whose data or arithmetic can decide a result.
_DECIDING = ("settle-rules", "duckdb", "holidays", "pycountry", "python-stdnum", "tzdata")


def provenance(
    command: str, book: Book, inputs: Iterable[tuple[str, InputFile]], **options: object
) -> dict[str, object]:
    return {
        "command": command,
        "rulebook": {
            "id": book.rules.id,
            "files": {source.name: source.digest for source in book.sources},
            "set": dict(sorted(book.settings.items())),
        },
        "inputs": [
            {"role": role, "name": file.name, "sha256": file.digest} for role, file in inputs
        ],
        "options": options,
        "versions": {package: version(package) for package in _DECIDING},
    }


def keep_sources(staging: Staging, book: Book) -> None:
    """Copy the rulebook's files, so that every file:line in the results can still be looked up."""
    for source in book.sources:
        staging.write(f"sources/{source.name}", source.content)
