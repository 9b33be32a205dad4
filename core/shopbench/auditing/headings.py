"""What the headings in a paper's table say about their columns."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from enum import Enum, auto
from functools import lru_cache

from shopbench.model import Objective


class Role(Enum):
    NAME = auto()  # of the instance
    GROUP = auto()  # the suite, or a part of it
    METHOD = auto()
    FILE = auto()
    SIZE = auto()
    JOBS = auto()
    MACHINES = auto()
    STATUS = auto()  # whether the value beside it is said to be optimal
    CITED = auto()  # best known values, which are claims only where a table has no others
    OTHER = auto()  # times, gaps, lower bounds and remarks
    VALUE = auto()


_WHOLE_HEADINGS = {
    Role.NAME: r"((test|benchmark|problem|instance) )?(instances?|inst|problems?|prob|name|cases?"
    r"|instanz|instancia|算例|实例)( (name|id))?",
    Role.GROUP: r"suite|(data|benchmark|instance|test|problem)? ?set|benchmarks?|group|class|family"
    r"|data|variant",
    Role.METHOD: r"method|algorithm|algo?|solver|approach|heuristic",
    Role.FILE: r"((schedule|solution) )?(file|file ?name|path)|schedule",
    Role.SIZE: r"((problem|instance) )?(size|scale|dimensions?)( .*)?"
    r"|(n|j|jobs) ?x? ?(m|machines)",
    Role.JOBS: r"n|(# ?|n |number of )?jobs?",
    Role.MACHINES: r"m|(# ?|n |number of )?(machines?|mach)",
    Role.STATUS: r"status|prove[dn]( optimal)?|is optimal",
    Role.OTHER: r"#.*|no|nr|id|index|o|t|t [a-z]{1,3}|s|sec|k|w|seeds?|runs?"
    r"|year|rank|source|refs?",
}
_WORDS = {
    Role.OTHER: r"%|\u03c3|δ|\b(cpu|(run|wall|comp)?times?|seconds?|secs?|ms|minutes|elapsed|gaps?"
    r"|dev|deviation|std|stdev|sd|variance|a?rpd|rpi|m?re|error|diff|difference|improvement"
    r"|lb|lower|nodes|iter|iterations?|generations?|evaluations|pop|population|flex|flexibility"
    r"|ops|operations|variables|constraints|success|hits|p value|notes?|remarks?|comments?"
    r"|gens?|iters|evals?|n?fes?|sr|ct|impr?|speed ?up|wins"
    r"|integers?|binar(y|ies)|vars|ratio|workload|load|wt|wm|twl|mwl)\b|(?<!upper )\bbound\b",
    Role.CITED: r"\b(ub|upper bound|bks|bkv|bk|best known|known|opt|optimum|optimal|literature"
    r"|reference)\b",
}
_MEAN = r"\b(mean|avg?|ave|aver|average|median|worst)\b"
_ABOUT_VALUES = r"\b(best|min|c ?max|makespan|objective|obj|values?|results?|claimed|ub)\b"
_METRICS = {
    Objective.MAKESPAN: r"\b(makespan|c ?max)\b",
    Objective.TOTAL_WEIGHTED_TARDINESS: r"\b(tardiness|twt)\b",
    Objective.TOTAL_WEIGHTED_COMPLETION: r"\b(twct?|flow ?time|(total|weighted) completion)\b",
    Objective.ENERGY: r"\b(energy|tec)\b",
}
_THE_AUTHORS = r"\b(ours?|proposed|this (paper|work|study))\b"
_CITATION = re.compile(
    r"\[[\d,;\s–-]+\]|[(\[][^()\[\]]*\b(19|20)\d\d[a-z]?[)\]]|(?<=\w)[¹²³⁰-⁹ᵃᵇᶜ]+"
)
# A word joined to an acronym or an adjective, as in LB-GA and Time-aware.
_COMPOUND = re.compile(
    r"\b[A-Za-z]++-(?P<rest>[A-Z]{2,}|(?i:aware|based|guided|driven|efficient|balanc\w+))\b"
)
_EXACT_SOLVERS = r"cp|cpo|cpsat|lp|mi?lp|mip|cplex|gurobi|ub"


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("×", " x "))
    return " ".join(re.findall(r"[^\W_]+|[%#]", re.sub(r"[\u0300-\u036f]", "", text)))


def role_of(heading: Sequence[str]) -> Role:
    """``heading`` has a part for each row of the header, from the top."""
    last = plain(heading[-1]) if heading else ""
    for role, pattern in _WHOLE_HEADINGS.items():
        if re.fullmatch(pattern, last):
            return role
    words = re.sub(r"(completion|flow) time", "", plain(" ".join(heading)))
    if re.search(_WORDS[Role.OTHER], words):
        return Role.OTHER
    if len(heading) > 1 and last == "ub" and not re.search(_WORDS[Role.CITED], plain(heading[0])):
        return Role.VALUE  # a method's own
    return Role.CITED if re.search(_WORDS[Role.CITED], words) else Role.VALUE


def without_citations(text: str) -> str:
    return _CITATION.sub(" ", text).strip()


def without_method_names(text: str, methods: Collection[str] = ()) -> str:
    """``Time-GA`` is no method's name beside the method ``ga``, and ``LB-CP`` is a bound."""

    def replaced(compound: re.Match[str]) -> str:
        rest = plain(compound["rest"])
        is_measure = role_of([rest]) is not Role.VALUE or is_mean(rest) or not method_in(rest)
        if is_measure or rest in methods or re.fullmatch(_EXACT_SOLVERS, rest):
            return compound[0]
        return compound[0] if metric_in(compound[0]) and compound["rest"].isupper() else "x"

    return _COMPOUND.sub(replaced, text)


def roles_of(headings: Sequence[Sequence[str]]) -> list[Role]:
    """The roles of one table's columns, where a method's name may hold a word such as "time"."""
    roles = list(map(role_of, headings))
    methods = {
        method_in(part)
        for heading, role in zip(headings, roles, strict=True)
        if role in (Role.VALUE, Role.CITED)
        for part in heading
    }
    for at, heading in enumerate(headings):
        if roles[at] is Role.OTHER:
            roles[at] = role_of([without_method_names(part, methods) for part in heading])
    return roles


def is_the_authors(heading: str) -> bool:
    return bool(re.search(_THE_AUTHORS, plain(heading)))


def is_mean(heading: str) -> bool:
    """Whether its values sum up several runs, so that no one schedule stands behind them."""
    return bool(re.search(_MEAN, plain(heading)))


def method_in(heading: str) -> str:
    """The words that name the method: ``ga`` of ``GA (best Cmax)``."""
    return " ".join(re.sub(_ABOUT_VALUES, " ", plain(heading)).split())


@lru_cache(maxsize=4096)
def metric_in(heading: str) -> Objective | None:
    return next((each for each, its in _METRICS.items() if re.search(its, plain(heading))), None)
