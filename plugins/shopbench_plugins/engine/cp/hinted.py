"""A CP-SAT model in which no variable can be made without its value in a known schedule."""

from collections.abc import Callable, Sequence

from ortools.sat.python import cp_model

Literal = cp_model.LiteralT

_VARIABLES_BETWEEN_LOOKS = 256


class InterruptedBuildError(BaseException):
    """The run ended while its model was being built. No extension is to be blamed for that."""


class HintedModel(cp_model.CpModel):
    """CP-SAT starts from a complete hint at once, but has to search to complete a partial one."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        super().__init__()
        self._should_stop = should_stop
        self._made = 0

    def integer(self, least: int, most: int, hint: int) -> cp_model.IntVar:
        return self._hinted(self.new_int_var(least, most, ""), hint)

    def one_of(self, values: Sequence[int], hint: int) -> cp_model.IntVar:
        domain = cp_model.Domain.from_values(values)
        return self._hinted(self.new_int_var_from_domain(domain, ""), hint)

    def boolean(self, hint: bool) -> cp_model.IntVar:
        return self._hinted(self.new_bool_var(""), hint)

    def new_bool_var(self, name: str) -> cp_model.IntVar:
        """An extension may make very many, so this too looks at the clock."""
        self._count()
        return super().new_bool_var(name)

    def _hinted(self, variable: cp_model.IntVar, hint: int) -> cp_model.IntVar:
        self._count()
        self.add_hint(variable, int(hint))
        return variable

    def _count(self) -> None:
        self._made += 1
        if self._made % _VARIABLES_BETWEEN_LOOKS == 0 and self._should_stop():
            raise InterruptedBuildError
