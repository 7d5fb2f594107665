"""A document as .docx, with Word's own tables and equations."""

import io
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from ...core.markup import html
from .document import Document, Equation, Grid, Heading, Paragraph, typeset
from .equations import mathml

_SIZES = {"Normal": 12, "Title": 20, "Heading 1": 15, "Heading 2": 13, "Caption": 11}
_LOCALES = {"en": "en-GB", "ru": "ru-RU", "uk": "uk-UA"}
# Word's equation for each MathML element, with a place for each child.
_EQUATIONS = {
    "mfrac": "<m:f><m:num>{}</m:num><m:den>{}</m:den></m:f>",
    "msup": "<m:sSup><m:e>{}</m:e><m:sup>{}</m:sup></m:sSup>",
    "msub": "<m:sSub><m:e>{}</m:e><m:sub>{}</m:sub></m:sSub>",
    "msubsup": "<m:sSubSup><m:e>{}</m:e><m:sub>{}</m:sub><m:sup>{}</m:sup></m:sSubSup>",
    "msqrt": '<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{}</m:e></m:rad>',
    "mroot": "<m:rad><m:deg>{1}</m:deg><m:e>{0}</m:e></m:rad>",
}
_WRAPPERS = {"mtable": "<m:m>{}</m:m>", "mtr": "<m:mr>{}</m:mr>", "mtd": "<m:e>{}</m:e>"}


def write(document: Document, path: Path) -> dict[Path, bytes]:
    word = _blank(document)
    word.add_paragraph(document.title, "Title").alignment = WD_ALIGN_PARAGRAPH.CENTER
    word.add_paragraph(document.author).alignment = WD_ALIGN_PARAGRAPH.CENTER
    for block in document.blocks:
        if isinstance(block, Heading):
            word.add_heading(block.text, block.level)
        elif isinstance(block, Paragraph):
            word.add_paragraph(block.text)
        elif isinstance(block, Equation):
            body = f"<m:oMath>{_equation(mathml(block.latex))}</m:oMath>"
            line = parse_xml(f"<m:oMathPara {nsdecls('m', 'w')}>{body}</m:oMathPara>")
            word.add_paragraph()._p.append(line)
        elif isinstance(block, Grid):
            _table(word, block)
        else:
            word.add_picture(io.BytesIO(block.png), Cm(block.width))
            holder = word.paragraphs[-1].paragraph_format
            holder.keep_with_next, holder.alignment = True, WD_ALIGN_PARAGRAPH.CENTER
            word.add_paragraph(block.caption, "Caption").alignment = WD_ALIGN_PARAGRAPH.CENTER
    word.save(out := io.BytesIO())
    return {path: out.getvalue()}


def _blank(document: Document) -> Any:
    """A4, in black Times."""
    word = docx.Document()
    about, page = word.core_properties, word.sections[0]
    about.title, about.author, about.comments = document.title[:255], document.author[:255], ""
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
    for name, size in _SIZES.items():
        style = word.styles[name]
        style.element._remove_rPr()  # the theme's fonts would win over ours
        style.font.name, style.font.size = "Times New Roman", Pt(size)
        style.font.bold, style.font.color.rgb = size > 12, RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after = Pt(14 if size > 12 else 8), Pt(4)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r/></w:fldSimple>'))
    for language in word.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), _LOCALES[document.language])
    return word


def _table(word: Any, grid: Grid) -> None:
    word.add_paragraph(grid.caption, "Caption").paragraph_format.keep_with_next = True
    table = word.add_table(0, len(grid.rows[0]), "Table Grid")
    for column, width in zip(table.columns, grid.centimetres, strict=True):
        column.width = Cm(width)
    # One piece of XML a row: python-docx's own cells take seconds for a report.
    for i, texts in enumerate(grid.rows):
        is_near_an_end = i < 4 or 1 < len(grid.rows) - i < 5  # no page may break there
        keep = "<w:keepNext/>" if is_near_an_end else ""
        font = f'<w:rPr>{"<w:b/>" if i == 0 else ""}<w:sz w:val="{2 * grid.font}"/></w:rPr>'
        cells = (
            f'<w:tc><w:p><w:pPr>{keep}<w:spacing w:before="20" w:after="20"/>'
            f'<w:jc w:val="{"center" if i == 0 else "right" if j else "left"}"/>{font}</w:pPr>'
            f"<w:r>{font}<w:t>{html(typeset(text))}</w:t></w:r></w:p></w:tc>"
            for j, text in enumerate(texts)
        )
        table._tbl.append(parse_xml(f"<w:tr {nsdecls('w')}>{''.join(cells)}</w:tr>"))
    table.autofit = False
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # on every page


def _equation(node: Element) -> str:
    if node.text:
        # LibreOffice takes upright words and stray signs only as ordinary text.
        is_name = node.get("class") == "name"
        is_text = is_name or node.tag == "mtext" or node.text in ",;∂∇"
        text = html(f"\u2009{node.text}" if is_name else node.text)
        style = "<m:rPr><m:nor/></m:rPr>" if is_text else ""
        return f'<m:r>{style}<m:t xml:space="preserve">{text}</m:t></m:r>'
    parts = [_equation(child) for child in node]
    if node.get("class") == "fenced":
        fences = f'<m:begChr m:val="{node[0].text}"/><m:endChr m:val="{node[2].text}"/>'
        return f"<m:d><m:dPr>{fences}</m:dPr><m:e>{parts[1]}</m:e></m:d>"
    if node.tag in _EQUATIONS:
        return _EQUATIONS[node.tag].format(*parts)
    return _WRAPPERS.get(node.tag, "{}").format("".join(parts))
