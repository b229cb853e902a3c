"""Rule files: JSON that keeps the exact values. The format is set out in docs/files.md."""

from __future__ import annotations

import json
import os
from contextlib import suppress

from symcub import limits
from symcub.errors import InputError, SymcubError
from symcub.exact.json_values import Json, typed
from symcub.exact.kinds.unexpanded import constants_in
from symcub.exact.writing.encoder import NumberEncoder
from symcub.formats.decoding import RuleDecoder
from symcub.formats.disk import read_text, write_lines
from symcub.formats.encoding import RuleEncoder
from symcub.rule import Rule, rule_of, scheme_of
from symcub.rules.scheme import Scheme
from symcub.typesetting.options import sample

FORMAT, VERSION = "symcub-rule", 3
_MOST_OPENED, _MOST_CONSTANTS = 60, 3  # Past these, multiplying out takes many seconds.
_ROOM = limits.FILE_BYTES._replace(cure="export its decimals as CSV, or use fewer variables")


def save(rule: Rule, path: str | os.PathLike[str]) -> None:
    """Write a rule exactly, so that `load` gives an equal one. A failure leaves the old file."""
    write_lines(path, [to_json(scheme_of(rule))])


def load(path: str | os.PathLike[str]) -> Rule:
    """Read a rule that `save` wrote. Nothing in it is executed, and no number is trusted."""
    return rule_of(from_json(read_text(path), str(path)))


def require_file_room(few: Scheme, nodes: int) -> None:
    """Refuse a file of so many nodes like these, if it would be too large to load."""
    if few.measure.n >= 100:  # In fewer dimensions a sample says little, and the work is short.
        encoder = NumberEncoder()
        text = json.dumps([encoder.numbers([*few.values, *few.shares]), encoder.definitions])
        _ROOM.check(len(text) * min(nodes, 2 * few.measure.n) // len(few))


def to_json(scheme: Scheme, lowest: bool = True) -> str:
    """In the `lowest` version that can hold it, or else with its numbers as they are held."""
    scheme.require_numbers()
    if scheme.construction.nodes_have_own_numbers:
        require_file_room(sample(scheme), len(scheme))
    if lowest and _may_open(scheme):
        with suppress(InputError):  # Multiplied out, a number is past a limit.
            text = _text(encoder := RuleEncoder(scheme, expand=True))
            if encoder.version == 1:
                from_json(text, "")
                return text
    return _text(RuleEncoder(scheme))


def _may_open(scheme: Scheme) -> bool:
    """Whether it has held numbers, but so few that version 1 could do without them."""
    if not (scheme.enclosed and scheme.written_out and len(scheme.values) <= _MOST_OPENED):
        return False
    return len(constants_in(*scheme.values, *scheme.shares)) <= _MOST_CONSTANTS


def _text(encoder: RuleEncoder) -> str:
    fields = encoder.entries()
    document = {"format": FORMAT, "version": encoder.version, **fields}
    text = "{\n" + ",\n".join(f'  "{k}": {_lines(k, v)}' for k, v in document.items()) + "\n}"
    _ROOM.check(len(text) + 1)  # A larger file could not be loaded.
    return text


def _lines(key: str, value: Json) -> str:
    """One node or definition a line, which reads and compares well."""
    if key == "definitions" and isinstance(value, dict) and value:
        lines = (f'"{name}": {json.dumps(form)}' for name, form in value.items())
        return "{\n    " + ",\n    ".join(lines) + "\n  }"
    if isinstance(value, list):
        return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
    return json.dumps(value)


def from_json(text: str, source: str) -> Scheme:
    try:
        document = json.loads(text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(f'it lacks "format": "{FORMAT}"; give a file that symcub saved')
        if not 1 <= typed(document["version"], int) <= VERSION:
            raise InputError(
                f"it has format version {document['version']}, and this symcub reads up to "
                f"version {VERSION}; a newer file needs an upgrade of symcub"
            )
        return RuleDecoder(typed(document["definitions"], dict)).rule(document)
    except SymcubError as error:
        problem = str(error)
    except json.JSONDecodeError as error:
        problem = f"line {error.lineno} is not JSON ({error.msg}); give a file that symcub saved"
    except RecursionError:
        problem = f"it is past the limit of {limits.NESTING.most} on nesting; restore the file"
    except KeyError as error:
        problem = f"the entry {error} is missing; restore the file, or save the rule again"
    except (TypeError, ValueError, ArithmeticError) as error:
        problem = f"it is damaged ({error}); restore the file, or save the rule again"
    raise InputError(f"cannot load {source}: {problem}")
