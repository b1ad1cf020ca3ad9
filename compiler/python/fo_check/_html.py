"""A report as a table for a notebook. Every text from the rules or the data is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ._native import printable

if TYPE_CHECKING:
    from ._report import Result

_SHOWN = 20
_LONGEST = 200
_LEFT = 'style="text-align: left; vertical-align: top"'


def report(results: Iterable[Result], warnings: Iterable[str]) -> str:
    head = "".join(f"<th {_LEFT}>{it}</th>" for it in ["rule", "holds", "count", "examples"])
    body = "".join(map(_row, results))
    told = "".join(f"<pre>warning: {_escaped(warning)}</pre>" for warning in warnings)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    # Notebooks would otherwise typeset whatever stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{table}{told}</div>'


def _row(result: Result) -> str:
    verdict = {True: "true", False: "<strong>false</strong>", None: ""}[result.holds]
    verdict = "advice" if result.advice and result.count else verdict
    if result.error is not None:
        verdict = f"<strong>error</strong>: {_text(result.error)}"
    count = "" if result.count is None else f"{result.count:,}"
    lines = [_values(result, result.witness)] if result.witness else []
    for sign, answers in [("", result.answers), ("+ ", result.added), ("- ", result.removed)]:
        named = (dict(zip(result.variables, answer, strict=True)) for answer in answers[:_SHOWN])
        lines += [sign + _values(result, values) for values in named]
    if result.answers and result.count and result.count > len(result.answers[:_SHOWN]):
        lines.append(f"and {result.count - len(result.answers[:_SHOWN]):,} more")
    doc = f"<br>{_escaped(printable(result.doc))}" if result.doc else ""
    cells = [_text(result.name) + doc, verdict, count, "<br>".join(lines)]
    return "<tr>" + "".join(f"<td {_LEFT}>{cell}</td>" for cell in cells) + "</tr>"


def _values(result: Result, values: Mapping[str, str]) -> str:
    told = []
    for variable, name in values.items():
        cells = result.rows[name].cells if name in result.rows else {}
        within = ", ".join(f"{_text(column)} = {_text(cell)}" for column, cell in cells.items())
        told.append(f"{_text(variable)} = {_text(name)}" + (f" ({within})" if within else ""))
    return ", ".join(told)


def _text(text: str) -> str:
    rest = "..." if len(text) > _LONGEST else ""
    return f"<code>{_escaped(printable(text[:_LONGEST]))}</code>{rest}"


def _escaped(text: str) -> str:
    import html

    return html.escape(text)
