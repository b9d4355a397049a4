"""A report as one HTML file, with its pictures inside it and no script. All text is escaped."""

import base64
from html import escape
from itertools import takewhile

from solvia_py.api import Picture
from solvia_py.output.render import text_cells
from solvia_py.output.table import Table
from solvia_py.report.contents import Contents, Item, Remark, failing_rows

MOST_ROWS, MOST_COLUMNS = 500, 9
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; max-width: 62rem;
  margin: 2rem auto; padding: 0 1.2rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; margin: 0 0 .8rem; }
h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 2px solid #1f2933; break-after: avoid; }
a { color: #0b4f8a; }
.findings p { display: inline-block; margin: 0 .5rem .5rem 0; padding: .25rem .7rem; }
.good { background: #e3f4ea; color: #14532d; }
.bad { background: #fde8e6; color: #9b1c1c; font-weight: 600; }
pre { background: #f5f7fa; padding: .5rem .8rem; white-space: pre-wrap; font-size: .85rem; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1.5rem; }
dt { color: #52606d; } dd { margin: 0; }
.listing { overflow-x: auto; margin: 1.2rem 0; }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums; }
caption { text-align: left; font-weight: 600; font-size: .95rem; white-space: nowrap; }
th, td { padding: .15rem .55rem; text-align: right; white-space: nowrap; }
th { border-bottom: 1px solid #52606d; color: #52606d; }
tbody tr:nth-child(even):not(.bad) { background: #f5f7fa; }
.words, .prose { text-align: left; } .prose { white-space: normal; }
img { display: block; max-width: 100%; max-height: 62rem; margin: 1rem auto; break-inside: avoid; }
@media print { body { margin: 0; font-size: 10pt; } nav { display: none; }
  table { font-size: 7pt; } th, td { padding: 1pt 3pt; } .listing { overflow: visible; } }
"""


def html_of(contents: Contents) -> str:
    sections = list(enumerate(contents.sections, 1))
    links = "".join(f'<li><a href="#s{n}">{escape(each.title)}</a></li>' for n, each in sections)
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(contents.title)}</title><style>{_STYLE}</style></head><body>",
        f"<h1>{escape(contents.title)}</h1>",
        f'<div class="findings">{"".join(map(_item, contents.findings))}</div>',
        f"<nav><ol>{links}</ol></nav>",
    ]
    for number, section in sections:
        lines.append(f'<h2 id="s{number}">{number}. {escape(section.title)}</h2>')
        lines += map(_item, section.items)
    return "\n".join([*lines, "</body></html>\n"])


def _item(item: Item) -> str:
    if isinstance(item, Table):
        return "".join(map(_table, _narrowed(item)))
    if isinstance(item, Picture):
        titles = escape("; ".join(panel.title for panel in item.figure.panels))
        data = base64.b64encode(item.encode()).decode()
        return f'<img alt="{titles}" src="data:image/png;base64,{data}">'
    if isinstance(item, Remark):
        tag = "pre" if item.tone == "message" else "p"
        return f'<{tag} class="{item.tone}">{escape(item.text)}</{tag}>'
    pairs = (f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in item.items())
    return f"<dl>{''.join(pairs)}</dl>"


def _narrowed(table: Table) -> list[Table]:
    """A table too wide for a page goes on in further ones, which repeat its leading labels."""
    names = list(table.columns)
    if len(names) <= MOST_COLUMNS + 1:
        return [table]
    labels = list(takewhile(lambda name: name not in table.scales, names[:4]))
    rest, width = names[len(labels) :], MOST_COLUMNS - len(labels)
    parts = [labels + rest[start : start + width] for start in range(0, len(rest), width)]
    return [
        Table(table.title + ", continued" * bool(index), {n: table[n] for n in part}, table.scales)
        for index, part in enumerate(parts)
    ]


def _table(table: Table) -> str:
    heads, columns = [], []
    for name, values in table.columns.items():
        cells = text_cells(values[:MOST_ROWS], table.scales.get(name))
        kind = "prose" if max(map(len, cells), default=0) > 20 else "words"
        style = f' class="{kind}"' * (values.dtype.kind in "OU")
        heads.append(f'<th scope="col"{style}>{escape(name)}</th>')
        columns.append([f"<td{style}>{escape(cell)}</td>" for cell in cells])
    marks = [' class="bad"' * failed for failed in failing_rows(table)[:MOST_ROWS].tolist()]
    rows = [f"<tr{mark}>{''.join(row)}</tr>\n" for mark, *row in zip(marks, *columns, strict=True)]
    rest = f"<p>The first {MOST_ROWS} of {len(table)} rows are shown.</p>" * (
        len(table) > MOST_ROWS
    )
    return (
        f'<div class="listing"><table><caption>{escape(table.title)}</caption>'
        f"<thead><tr>{''.join(heads)}</tr></thead><tbody>{''.join(rows)}</tbody></table>{rest}</div>"
    )
