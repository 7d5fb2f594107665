"""A document as one HTML file that needs no network."""

from base64 import b64encode
from pathlib import Path
from xml.etree.ElementTree import tostring

from ...core.markup import html
from .document import Block, Document, Equation, Grid, Heading, Paragraph, typeset
from .equations import mathml

_STYLE = """
body { font: 12pt/1.45 "Times New Roman", serif; max-width: 17cm; margin: 2em auto; padding: 0 1em }
header, figure { text-align: center } figure { margin: 1em 0; break-inside: avoid }
img { max-width: 100% } h2, h3, caption { break-after: avoid } p { min-height: 1em }
table { border-collapse: collapse; margin: 1em 0; width: 100% }
caption { text-align: left; font-size: 11pt; padding-bottom: 0.3em }
td, th { border: 1px solid #999; padding: 0.15em 0.45em; text-align: right }
td { white-space: nowrap } th { text-align: center } td:first-child { text-align: left }
math { margin: 0.5em 0; padding: 0.2em; overflow: auto hidden }
math { font-family: "Cambria Math", "STIX Two Math", "TeX Gyre Termes Math", math }
.name { padding-left: 0.17em }
"""


def write(document: Document, path: Path) -> dict[Path, bytes]:
    title, body = html(document.title), "\n".join(map(_block, document.blocks))
    page = (
        f'<!DOCTYPE html>\n<html lang="{document.language}"><head><meta charset="utf-8">'
        f"<title>{title}</title><style>{_STYLE}</style></head><body>\n"
        f"<header><h1>{title}</h1><p>{html(document.author)}</p></header>\n{body}\n</body></html>\n"
    )
    return {path: page.encode()}


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h{block.level + 1}>{html(block.text)}</h{block.level + 1}>"
    if isinstance(block, Paragraph):
        return f"<p>{html(block.text)}</p>"
    if isinstance(block, Equation):
        return f'<math display="block">{tostring(mathml(block.latex), "unicode")}</math>'
    caption = html(block.caption)
    if isinstance(block, Grid):
        head, *body = (_row(row, "td" if i else "th") for i, row in enumerate(block.rows))
        return (
            f'<table style="font-size:{block.font}pt"><caption>{caption}</caption>\n'
            f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table>"
        )
    return (
        f'<figure><img src="data:image/png;base64,{b64encode(block.png).decode()}" alt="{caption}" '
        f'style="width:{block.width:.1f}cm"><figcaption>{caption}</figcaption></figure>'
    )


def _row(cells: list[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{html(typeset(cell))}</{tag}>' for cell in cells)}</tr>\n"
