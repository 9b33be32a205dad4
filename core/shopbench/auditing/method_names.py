"""Which of a table's methods a schedule's path names."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePosixPath

from shopbench.auditing.headings import is_the_authors, method_in, plain, without_citations
from shopbench.suites.printed import PrintedNames

_MOST_WORDS = 10
_BRACKETS = re.compile(r"\(([^()]*)\)|\[[^\[\]]*\]")
_OF_THE_AUTHORS = ("ours", "our", "proposed")
_ACRONYM = re.compile(r"[a-z]?[A-Z]{2,6}\d*")
_USUAL_METHODS = re.compile(
    r"[a-z]?(ga|pso|aco|abc|gwo|vns|dqn|ppo)|ts|sa|cp|cpsat|mi?lp|mip|d?rl|ils|a?lns|nsga\w*"
    r"|tabu|genetic|annealing|memetic|greedy|random|baselines?|cplex|gurobi|ortools|spt|mwkr|fifo"
)
_NO_METHODS = re.compile(
    r"(f?js+p?|csv|json|txt|xlsx?|zip|data|best|final|c?max|makespan|gantt|table|for|of|on|by"
    r"|(run|seed|sol|solution|sched|schedule|out|output|result|instance)s?)?\d*"
)


def methods_in_path(
    path: PurePosixPath, methods: Collection[str], names: PrintedNames
) -> tuple[set[str], str]:
    """The methods that the innermost telling part of the path names, and any stranger in it.

    A stranger looks like a method's name, but is none of the table's. It comes with the methods
    that it might stand for.
    """
    spellings = {method: _spellings(method) for method in methods}
    stranger = ""
    of_instances = {word for name in names.in_path(path) for word in plain(name).split()}
    for part in reversed((*path.parent.parts, path.stem)):
        named, their_words = _named_in(plain(part).split(), spellings)
        known = {*their_words, *of_instances}
        others = [
            word
            for word in re.findall(r"[^\W_]+", part)
            if plain(word) not in known
            and not _NO_METHODS.fullmatch(plain(word))
            and not names.suite_titled(word)
        ]
        stranger = stranger or next(filter(_looks_like_a_method, others), "")
        if named and not stranger:  # HGA-new may be another method than HGA
            return named, next(iter(others), "")
    if not stranger:
        return set(), ""
    alike = {each for each in methods if plain(stranger) in plain(each).split()}
    return alike or set(filter(_is_unnamed_own, methods)), stranger


def _named_in(words: Sequence[str], spellings: Mapping[str, set[str]]) -> tuple[set[str], set[str]]:
    """The methods that the words spell, and those words. ``GA TS`` names ``GA-TS``, not ``GA``."""
    every = {spelling for its in spellings.values() for spelling in its}
    runs = {
        (first, last)
        for first in range(len(words))
        for last in range(first + 1, min(first + _MOST_WORDS, len(words)) + 1)
        if "".join(words[first:last]) in every
    }
    longest = {
        "".join(words[first:last])
        for first, last in runs
        if not any(a <= first and last <= b for a, b in runs - {(first, last)})
    }
    named = {method for method, its in spellings.items() if its & longest}
    return named, {word for first, last in runs for word in words[first:last]}


def _spellings(method: str) -> set[str]:
    """``HGA-TS (ours) [3]`` goes by ``HGATS`` and ``ours``, and ``Li (HGA)`` by ``HGA`` too."""
    bare = without_citations(method)
    texts = [method, bare, _BRACKETS.sub(" ", bare), *_BRACKETS.findall(bare)]
    words = [method_in(each).split() for each in texts]
    words += [[word for word in each if word not in _OF_THE_AUTHORS] for each in words]
    found = {"".join(each) for each in words if any(map(str.isalpha, "".join(each)))}
    return found | set(_OF_THE_AUTHORS) if is_the_authors(method) else found


def _is_unnamed_own(method: str) -> bool:
    return is_the_authors(method) and not any(map(_ACRONYM.fullmatch, re.split(r"\W+", method)))


def _looks_like_a_method(word: str) -> bool:
    return bool(_ACRONYM.fullmatch(word) or _USUAL_METHODS.fullmatch(plain(word)))
