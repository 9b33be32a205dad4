"""What papers call the built-in suites and their instances."""

import re

from shopbench.suites import Naming

_KACEM_SIZES = {"kacem1": "4x5", "kacem2": "10x7", "kacem3": "10x10", "kacem4": "15x10"}
_SMALL_FATTAHI = 10
_JOB_SHOP_PREFIXES = (("ft", "mt"), ("ta", "tai"), ("ta", "taillard"), ("la", "lawrence"))
_OPEN_SHOP_PREFIXES = (
    *(f"tai_{size}x{size}" for size in (4, 5, 7, 10, 15, 20)),
    *(f"gp{size:02}" for size in range(3, 11)),
)
# The order in which collections number each of Hurink's sets.
_HURINK = (
    "ft06",
    "ft10",
    "ft20",
    *(f"la{number:02}" for number in range(1, 41)),
    *(f"abz{number}" for number in range(5, 10)),
    *(f"car{number}" for number in range(1, 9)),
    *(f"orb{number}" for number in range(1, 11)),
)


def naming_of(suite: str) -> Naming:
    """A suite that is not listed here counts as a variant, so that no bare name means it."""
    return _NAMINGS.get(suite) or Naming(aliases=_as_the_original, is_original=lambda _: False)


def _brandimarte(name: str) -> list[str]:
    return [name.replace("mk", "brandimarte")]


def _dauzere(name: str) -> list[str]:
    number = name.removesuffix("a")
    return [f"{title}{number}" for title in ("dp", "dpp", "dppaulli", "dauzere")]


def _fattahi(name: str) -> list[str]:
    number = int(name[4:]) + (_SMALL_FATTAHI if name.startswith("m") else 0)
    return [name.replace("fjs", "fjsp"), f"fattahi{number}"]


def _kacem(name: str) -> list[str]:
    return [f"kacem {_KACEM_SIZES[name]}"]


def _job_shop(name: str) -> list[str]:
    """Fisher and Thompson's shops also go by Muth and Thompson, who edited the book."""
    return [re.sub(f"^{ours}", theirs, name) for ours, theirs in _JOB_SHOP_PREFIXES]


def _open_shop(name: str) -> list[str]:
    """Taillard's, and then Guéret and Prins's, come in tens of one size."""
    ten, index = divmod(int(name.removeprefix("osp-")) - 1, 10)
    return [f"{prefix}_{index + 1}" for prefix in _OPEN_SHOP_PREFIXES[ten : ten + 1]]


def _hurink(name: str) -> list[str]:
    level, _, shop = name.partition("-")
    aliases = [f"hurink {level}{_HURINK.index(shop) + 1}"]
    for each in {shop, *_job_shop(shop)}:
        aliases += [each, f"{level} {each}", f"{each} {level}"]
        aliases += [f"{level[0]} {each}", f"{each} {level[0]}", f"{each} hurink {level}"]
    return aliases


def _as_the_original(name: str) -> list[str]:
    """What the problem behind a variant goes by."""
    if name in _KACEM_SIZES:
        return _kacem(name)
    if name.startswith("brandimarte"):
        return [name.replace("brandimarte", "mk")]
    if found := re.fullmatch(r"fattahi(\d+)", name):
        is_medium, index = divmod(int(found[1]) - 1, _SMALL_FATTAHI)
        return [f"{'mfjs' if is_medium else 'sfjs'}{index + 1}"]
    return _job_shop(name)


_NAMINGS = {
    "barnes": Naming(titles=("bcdata", "chambers barnes", "barnes chambers")),
    "behnke": Naming(),
    "birgin": Naming(),
    "brandimarte": Naming(titles=("brdata",), aliases=_brandimarte),
    "dauzere": Naming(titles=("dpdata", "dp", "dauzere peres"), aliases=_dauzere),
    "factories": Naming(),
    "fattahi": Naming(titles=("fdata",), aliases=_fattahi),
    "flow-shop": Naming(),
    "generated": Naming(),
    "hurink": Naming(titles=("hudata",), aliases=_hurink),
    "hybrid-flow-shop": Naming(),
    "jobshop": Naming(titles=("jsp", "jssp"), aliases=_job_shop),
    "just-in-time": Naming(),
    # Many papers have five, with an 8x8 shop as the second.
    "kacem": Naming(aliases=_kacem, other_numbering=("kacem5",)),
    "kim": Naming(),
    "large": Naming(),
    "large-flexible": Naming(),
    "open-shop": Naming(aliases=_open_shop),
    "ovens": Naming(),
    "papers": Naming(),
    "sd1": Naming(),
    "sd2": Naming(),
    "tardiness": Naming(),
    "vehicles": Naming(is_original=lambda name: name.startswith(("ex", "fjspt"))),
}
