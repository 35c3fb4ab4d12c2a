"""`ringfence init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ringfence.errors import InputError


def init(
    file: Annotated[Path, Argument(metavar="[FILE]", help="The file to write.")] = Path(
        "plan.toml"
    ),
    example: Annotated[
        str, Option(metavar="NAME", help="Start from city, japan, ebola or mpox.")
    ] = "city",
) -> None:
    """Write a commented scenario file to edit."""
    from ringfence.files import write_files
    from ringfence.scenario.writing import example_to_edit

    text = example_to_edit(example)
    if file.exists():
        raise InputError("FILE", str(file), "It already exists. Give a new name, or delete it.")
    write_files(file.parent, {file.name: text.encode()})
    print(f"Wrote {file}. Edit it, then run: ringfence compare {file}")
