"""Record what the installed symcub gives. From the folder tests, run one of these:

    python -m releases.record NAME        writes the new folder data/release-NAME
    python -m releases.record --reworded  writes the texts that differ from the last release's

After a release is recorded, add its folder to `RELEASES` and empty reworded.txt.
"""

import argparse
import json
import pickle
import warnings
from pathlib import Path

from reference import DATA

import symcub as sc
from releases.results import FILED, PICKLED, RESULTS
from releases.tables import among_the_files
from releases.texts import TEXTS, read_texts, write_texts

RELEASES = [DATA / "release-4475a54"]  # The oldest first.
REWORDED = Path(__file__).with_name("reworded.txt")


def record_release(folder):
    folder.mkdir()  # This fails for a recorded release, which must never be rewritten.
    (folder / "rules").mkdir()
    lines = []
    for name, (call, facts_of) in RESULTS.items():
        result = call()
        # Facts come first, so that a rule is pickled after it has been evaluated and verified.
        lines.append(f"{json.dumps(name)}: {json.dumps(facts_of(result))}")
        if name in FILED:
            sc.save(result, folder / "rules" / f"{name.removeprefix('rule/')}.json")
        if name in PICKLED:
            path = folder / "pickles" / f"{name}.pickle"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(pickle.dumps(call()))  # A second call gives a functional unused.
    (folder / "values.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    write_texts(folder / "texts.txt", {name: call() for name, call in TEXTS.items()})


def record_rewording():
    released = read_texts(RELEASES[-1] / "texts.txt")
    present = {name: TEXTS[name]() for name in released}
    write_texts(REWORDED, {name: text for name, text in present.items() if text != released[name]})


def main():
    warnings.simplefilter("ignore", UserWarning)  # As in the tests.
    parser = argparse.ArgumentParser(description="Record what the installed symcub gives.")
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("name", nargs="?", help="the name of the release")
    choice.add_argument("--reworded", action="store_true", help="accept the present wording")
    arguments = parser.parse_args()
    with among_the_files():
        if arguments.reworded:
            record_rewording()
        else:
            record_release(DATA / f"release-{arguments.name}")


if __name__ == "__main__":
    main()
