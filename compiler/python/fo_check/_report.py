"""What a run gives back."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from . import _html, _native

# Runs a rule again. Gives its rows as Parquet, the number of its answers, and some warnings.
_Rows: TypeAlias = Callable[[str], tuple[bytes, int, list[str]]]


class RuleWarning(UserWarning):
    """Something that may make a rule mislead, such as text among the numbers of a column."""


@dataclass(frozen=True)
class Row:
    """A row of a table that is part of an answer or a witness."""

    name: str
    """Its table and its number there, as in `orders#3`."""
    file: str | None
    line: int | None
    cells: dict[str, str]
    """Each column that the rule reads, with this row's text there."""
    sheet: str | None = field(default=None, repr=False)
    """Its sheet in a workbook. `line` is then its row there."""
    key: dict[str, str] = field(default_factory=dict, repr=False)
    """Its primary key in a PostgreSQL table."""


@dataclass(frozen=True, repr=False)
class Result:
    """How one rule stands. Two results are equal if they differ only in their times."""

    name: str
    holds: bool | None
    """Whether a check or a denial holds. `None` for a query, advice or an error."""
    count: int | None
    """The number of all answers, whatever the limit. `None` for a check."""
    variables: tuple[str, ...]
    """The variables of a query or a denial."""
    answers: list[tuple[str, ...]]
    """The first answers, up to the limit: the name of an element or a row for each variable."""
    witness: dict[str, str] | None
    """The values that show why a check is true or false, if it has them."""
    rows: dict[str, Row] = field(default_factory=dict)
    """The rows in the answers or the witness, by their names."""
    added: list[tuple[str, ...]] = field(default_factory=list)
    """After `Live.apply`, the answers that the batch has added, up to the limit."""
    removed: list[tuple[str, ...]] = field(default_factory=list)
    """The same for those that it has removed."""
    seconds: float = field(default=0.0, compare=False)
    """The time that the rule took, without loading."""
    _text: str = field(default="", compare=False)
    error: str | None = None
    """With `keep_going`, why the rule could not run."""
    doc: str | None = None
    """The rule's `///` comment."""
    advice: bool = False
    """Whether the rule was written with `warn`."""
    allowed: int | None = None
    """The number of answers that its `allow` comes to on this data."""
    values: list[dict[str, str | None]] = field(default_factory=list, compare=False)
    """For a false check, or each of the first failures, the value of each aggregate."""

    def to_arrow(self, rows: bool = False) -> Any:
        """The answers as a `pyarrow.Table` of texts. For a check, its witness is the one row.

        With `rows`, all the rows that the rule's one variable over rows takes, whatever the limit,
        with all their columns. For that the data is read again.
        """
        try:
            import pyarrow
        except ImportError as cause:
            raise ImportError('to_arrow needs pyarrow: pip install "fo-check[arrow]"') from cause
        if rows:
            from pyarrow import parquet

            return parquet.ParquetFile(pyarrow.BufferReader(self._rows())).read()
        names = list(self.witness or self.variables)
        answers = [tuple(self.witness.values())] if self.witness else self.answers
        columns = [[answer[at] for answer in answers] for at in range(len(names))]
        return pyarrow.table([pyarrow.array(it, pyarrow.string()) for it in columns], names=names)

    def _rows(self) -> bytes:
        again: _Rows | None = self.__dict__.get("_again")
        if again is None:
            raise _native.Error("only `fo_check.check` gives rows, not `Live`, a cluster or a copy")
        file, count, told = again(self.name)
        if count != self.count:
            raise _native.Error(
                f"`{self.name}` had {self.count} answers, and now has {count}: the data has changed"
                " since the check, or is a stream that can be read only once"
            )
        for warning in told:
            warnings.warn(warning, RuleWarning, stacklevel=3)
        return file

    def __getstate__(self) -> dict[str, object]:
        """A copy does without the way back to the data."""
        return {name: it for name, it in self.__dict__.items() if name != "_again"}

    def assert_holds(self) -> None:
        """Raises an `AssertionError` with the counterexamples, if the rule fails."""
        __tracebackhide__ = True
        if self._fails():
            raise AssertionError(self._text)

    def _fails(self) -> bool:
        return self.holds is False or self.error is not None

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return _html.report([self], [])


class Report(Mapping[str, Result]):
    """The result of each rule, by its name and in the order of the rules."""

    def __init__(self, results: Iterable[Result], warnings: Iterable[str] = ()) -> None:
        self._results = {result.name: result for result in results}
        self.warnings: list[str] = list(warnings)
        """What may make the rules mislead. Each was also issued as a `RuleWarning`."""

    @property
    def holds(self) -> bool:
        """Whether no check or denial has failed, and every rule could run."""
        return not any(result._fails() for result in self.values())

    def assert_holds(self) -> None:
        """Raises an `AssertionError` with the counterexamples, if a check or a denial fails."""
        __tracebackhide__ = True
        failed = [result for result in self.values() if result._fails()]
        if failed:
            names = ", ".join(result.name for result in failed)
            count = "1 rule fails" if len(failed) == 1 else f"{len(failed)} rules fail"
            raise AssertionError("\n".join([f"{count}: {names}", *map(repr, failed)]))

    def __bool__(self) -> bool:
        """The same as `holds`, so that `assert report` means what it seems to."""
        return self.holds

    def __getitem__(self, name: str) -> Result:
        if name not in self._results:
            raise KeyError(f"there is no rule {name!r}; there are {', '.join(self._results)}")
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.values()))

    def _repr_html_(self) -> str:
        return _html.report(self.values(), self.warnings)


def report_of(found: _native.Report, rows: _Rows | None = None) -> Report:
    """Also issues the warnings, at the place of the user's call."""
    for warning in found["warnings"]:
        warnings.warn(warning, RuleWarning, stacklevel=3)
    results = list(map(_result, found["results"]))
    for result in results:
        result.__dict__["_again"] = rows
    return Report(results, found["warnings"])


def _result(found: _native.Found) -> Result:
    rows = (
        Row(name, file, line, dict(cells), sheet, dict(key))
        for name, file, line, cells, sheet, key in found["rows"]
    )
    return Result(
        name=found["name"],
        holds=found["holds"],
        count=found["count"],
        variables=tuple(found["variables"]),
        answers=list(map(tuple, found["answers"])),
        witness=None if found["witness"] is None else dict(found["witness"]),
        rows={row.name: row for row in rows},
        seconds=found["seconds"],
        _text=found["text"],
        error=found["error"],
        doc=found["doc"],
        advice=found["is_advice"],
        allowed=found["allowed"],
        values=[
            dict(zip((text for text, _ in found["values"]), each, strict=True))
            for each in zip(*(values for _, values in found["values"]), strict=True)
        ],
    )
