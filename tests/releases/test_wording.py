"""Texts are those of the last release, unless they were reworded on purpose.

To accept new wording, run `python -m releases.record --reworded` from the folder tests. Then read
what changed in reworded.txt, and check that no number did.
"""

import pytest

from releases.record import RELEASES, REWORDED
from releases.texts import TEXTS, read_texts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EXPECTED = read_texts(RELEASES[-1] / "texts.txt") | read_texts(REWORDED)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_same_call_gives_the_same_text(name):
    assert TEXTS[name]() == EXPECTED[name]
