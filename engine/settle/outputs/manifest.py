"""What a folder of results says about where it came from."""

from collections.abc import Iterable
from importlib.metadata import version

from settle.inputs.unpack import InputFile
from settle.outputs.folder import Staging
from settle.rulebook.rulebook import Rulebook

# The packages whose data or arithmetic can decide a result.
_DECIDING = ("settle-rules", "duckdb", "holidays", "pycountry", "python-stdnum", "tzdata")


def provenance(
    command: str, rulebook: Rulebook, inputs: Iterable[tuple[str, InputFile]], **options: object
) -> dict[str, object]:
    return {
        "command": command,
        "rulebook": {
            "id": rulebook.rules.id,
            "files": {source.name: source.digest for source in rulebook.sources},
            "set": dict(sorted(rulebook.settings.items())),
        },
        "inputs": [
            {"role": role, "name": file.name, "sha256": file.digest} for role, file in inputs
        ],
        "options": options,
        "versions": {package: version(package) for package in _DECIDING},
    }


def keep_sources(staging: Staging, rulebook: Rulebook) -> None:
    """Copy the rulebook's files, so that every file:line in the results can still be looked up."""
    for source in rulebook.sources:
        staging.write(f"sources/{source.name}", source.content)
