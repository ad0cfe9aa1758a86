from pathlib import Path

from advisor.cli.reference import reference
from advisor.service.config.configuration import defaults


def test_the_reference_in_the_docs_is_what_the_code_writes_and_has_every_setting():
    written = reference()
    assert (Path(__file__).parents[2] / "docs/reference.md").read_text(encoding="utf-8") == written, "run `make docs`"
    assert not [key for key in defaults() if f"`{key}`" not in written]
