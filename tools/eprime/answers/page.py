"""A result as HTML that needs no other file: for `--html`, and for notebooks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from eprime.answers.tables import Table
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import Cell, Enumeration, Legend, Unit, cell_of, cell_text

_MOST_CELLS = 10_000
_STYLE = """
.eprime { font: 14px/1.45 system-ui, sans-serif }
.eprime h2 { font-size: 1.2em; margin: 1.4em 0 .4em }
.eprime h3 { font-size: 1em; margin: 1em 0 .3em }
.eprime dl { display: flex; flex-wrap: wrap; gap: .6em 2.2em; margin: .8em 0 }
.eprime dt { font-size: 85%; opacity: .7; float: none; width: auto }
.eprime dd { font-size: 1.2em; font-weight: 600; margin: 0; float: none; width: auto }
.eprime .warning { border-left: 4px solid #d08700; padding: .2em .7em; background: #d0870018 }
.eprime .values { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: flex-start }
.eprime .values > div { max-width: 100%; overflow-x: auto }
.eprime table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 0 }
.eprime th, .eprime td { padding: .2em .55em; border: 1px solid #8884; white-space: nowrap }
.eprime td { text-align: right }
.eprime th { text-align: center; background: #8882 }
.eprime tbody th { text-align: left }
.eprime td.name { text-align: center; color: #1a1a1a }
.eprime svg { max-width: 100%; height: auto; font-size: 12px; fill: currentColor }
.eprime svg path { fill: none; stroke-width: 2 }
.eprime svg .grid { stroke: #8884; stroke-width: 1 }
.eprime svg .best { stroke: #1f6fc5 }
.eprime svg .bound { stroke: #c75b12; stroke-dasharray: 5 3 }
.eprime svg circle { fill: #1f6fc5 }
.eprime svg .task { fill: #1a1a1a }
.eprime svg rect { stroke: #0006 }
"""


def tint(number: int) -> str:
    """Light colours, of which neighbours are far apart."""
    return f"hsl({(205 + number * 137) % 360} 62% {84 - number // 8 % 2 * 9}%)"


def document(title: str, body: str) -> str:
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>body {{ max-width: 62rem; margin: 2rem auto; "
        "padding: 0 1rem; font-family: system-ui, sans-serif } h1 { font-size: 1.4rem }</style>"
    )
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head>\n'
        f"<body><h1>{escape(title)}</h1>\n{body}\n</body></html>\n"
    )


def styled(parts: Sequence[str]) -> str:
    """Its style touches nothing else on a notebook's page."""
    body = "\n".join(parts)
    return f'<div class="eprime"><style>{_STYLE}</style>\n{body}</div>'


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def warning(text: str) -> str:
    return f'<p class="warning">{escape(text)}</p>'


def verbatim(text: str) -> str:
    return f'<pre style="overflow-x: auto">{escape(text)}</pre>'


def figures(named: Mapping[str, str]) -> str:
    items = [f"<div><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>" for k, v in named.items()]
    return f"<dl>{''.join(items)}</dl>" if items else ""


def values_html(values: Mapping[str, Constant], legend: Legend) -> str:
    scalars, grids = {}, []
    for name, value in values.items():
        notation = legend.of(name)
        if not isinstance(value, Matrix):
            scalars[name] = cell_text(cell_of(value, notation.cells))
        elif not 0 < (count := len(value.cells())) <= _MOST_CELLS:
            scalars[name] = f"a matrix of {count:,} cells"
        else:
            rows = "".join(_rows(Table.of(name, value, notation), notation.cells))
            grids.append(f"<div><h3>{escape(name)}</h3><table>{rows}</table></div>")
    return f'{figures(scalars)}<div class="values">{"".join(grids)}</div>'


def _rows(table: Table, unit: Unit) -> Iterator[str]:
    members = (
        {name: at for at, name in enumerate(unit.members)} if isinstance(unit, Enumeration) else {}
    )

    def row(labels: Sequence[Cell], cells: Sequence[Cell | None] = ()) -> str:
        heads = "".join(f"<th>{escape(cell_text(label))}</th>" for label in labels)
        return f"<tr>{heads}{''.join(map(data, cells))}</tr>"

    def data(cell: Cell | None) -> str:
        if isinstance(cell, str) or cell is True:
            colour = tint(members[cell] if isinstance(cell, str) else 0)
            return f'<td class="name" style="background:{colour}">{escape(cell_text(cell))}</td>'
        return f"<td>{'' if cell is None else cell_text(cell)}</td>"

    if table.axes == [""]:  # Numbers are short enough to run across.
        yield f"<thead>{row([label for (label,) in table.rows])}</thead>"
        yield f"<tbody>{row((), [cell for (cell,) in table.cells])}</tbody>"
    else:
        yield f"<thead>{row([*table.row_axes, *table.columns])}</thead>"
        yield f"<tbody>{''.join(map(row, table.rows, table.cells))}</tbody>"
