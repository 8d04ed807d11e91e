"""Runs the ```pycon blocks of the manual. Those of one page share their variables."""

import doctest
import re

import pytest
from conftest import ROOT


@pytest.mark.parametrize("page", ["python.md", "scaling.md"])
def test_examples_print_what_the_page_shows(page):
    blocks = re.findall(r"^```pycon\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(
        examples
    )
    assert tried > 0 and failed == 0
