"""Writing tables as an xlsx workbook.

The XML is written here because the libraries take a minute for a year of rides. Most values of a column
repeat, so each is turned into XML only once.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import IntEnum
from io import BytesIO
from itertools import islice
from operator import getitem
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

Value = str | int | float | date | None  # a datetime has no zone

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_TYPE = "application/vnd.openxmlformats-"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# What XML cannot hold, and the direction marks, which would keep a search or a lookup from matching.
_UNWANTED = re.compile(
    "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff\u200e\u200f\u202a-\u202e\u2066-\u2069]",
)
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_DAY_ZERO, _DAY = datetime(1899, 12, 30), timedelta(days=1)


class Kind(IntEnum):
    """Each is the number of a cell style. Style 0 is the default, and the same follow again in bold."""

    TEXT, PROSE, CODE, COUNT, DECIMAL, PERCENT, DATE, TIME, MOMENT = range(1, 10)


_FORMATS = (
    "@",
    "General",
    "0",
    "#,##0",
    "#,##0.00",
    "0.0%",
    "yyyy\\-mm\\-dd",
    "hh:mm",
    "yyyy\\-mm\\-dd hh:mm:ss",
)
_HEADING = 2 * len(Kind) + 1


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind
    width: int


@dataclass(frozen=True)
class Sheet:
    """The `total` stands apart from the rows, so that sorting and filtering leave it alone."""

    name: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Value]]
    total: Sequence[Value] = ()


class _Cells(dict[Value, str]):
    """One style's cells by their values, from the end of the address on. Text can only ever be text."""

    def __init__(self, style: int, strings: dict[str, int]) -> None:
        self._style, self._strings = style, strings

    def __missing__(self, value: Value) -> str:
        if value is None:
            cell = '"/>'
        elif isinstance(value, str):
            cell = (
                f'" s="{self._style}" t="s"><v>{self._strings.setdefault(value, len(self._strings))}</v></c>'
            )
        else:
            cell = f'" s="{self._style}"><v>{_serial(value) if isinstance(value, date) else value}</v></c>'
        self[value] = cell
        return cell


def _serial(when: date) -> float:
    return (when - _DAY_ZERO) / _DAY if isinstance(when, datetime) else (when - _DAY_ZERO.date()).days


def workbook(sheets: Sequence[Sheet], right_to_left: bool) -> bytes:
    strings: dict[str, int] = {}
    parts = {f"worksheets/sheet{n}.xml": "worksheet" for n in range(1, len(sheets) + 1)}
    with ZipFile(content := BytesIO(), "w", ZIP_DEFLATED, compresslevel=2) as archive:

        def write(name: str, xml: Iterable[str]) -> None:
            with archive.open(name, "w") as file:
                file.write(_DECLARATION.encode())
                pieces = iter(xml)
                while batch := "".join(islice(pieces, 500)):
                    file.write(batch.encode())

        others = {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
        write("[Content_Types].xml", _content_types({"workbook.xml": "sheet.main"} | parts | others))
        write("_rels/.rels", _relations({"xl/workbook.xml": "officeDocument"}))
        write("xl/_rels/workbook.xml.rels", _relations(parts | others))
        write("xl/workbook.xml", _contents(sheets))
        write("xl/styles.xml", _styles(right_to_left))
        for part, sheet in zip(parts, sheets, strict=True):
            write(f"xl/{part}", _worksheet(sheet, strings, right_to_left))
        write("xl/sharedStrings.xml", _shared(strings))
    return content.getvalue()


def _worksheet(sheet: Sheet, strings: dict[str, int], right_to_left: bool) -> Iterator[str]:
    columns = sheet.columns
    letters = ["A" * (n // 26) + chr(ord("A") + n % 26) for n in range(len(columns))]
    blank = '<row r="#"%s>' + "".join(f'<c r="{letter}#%s' for letter in letters) + "</row>"

    def row(number: int, cells: list[_Cells], values: Sequence[Value], more: str = "") -> str:
        return blank.replace("#", str(number)) % (more, *map(getitem, cells, values))

    yield f'<worksheet {_MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
    yield f'<sheetViews><sheetView rightToLeft="{right_to_left:d}" workbookViewId="0">'
    yield '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    yield "</sheetView></sheetViews><cols>"
    for n, column in enumerate(columns, 1):
        yield f'<col min="{n}" max="{n}" width="{column.width}" customWidth="1"/>'
    yield "</cols><sheetData>"
    headings = [_Cells(_HEADING, strings)] * len(columns)
    yield row(1, headings, [column.heading for column in columns], ' ht="48" customHeight="1"')
    by_kind = {kind: _Cells(kind, strings) for kind in Kind}
    cells, last = [by_kind[column.kind] for column in columns], 1
    for last, values in enumerate(sheet.rows, 2):
        yield row(last, cells, values)
    if sheet.total:
        yield row(last + 2, [_Cells(column.kind + len(Kind), strings) for column in columns], sheet.total)
    yield f'</sheetData><autoFilter ref="A1:{letters[-1]}{last}"/>'
    yield '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/></worksheet>'


def _shared(strings: Iterable[str]) -> Iterator[str]:
    yield f"<sst {_MAIN}>"
    for text in strings:
        safe = _LIKE_AN_ESCAPE.sub("_x005F_", escape(_UNWANTED.sub("", text)))
        yield f'<si><t xml:space="preserve">{safe}</t></si>'
    yield "</sst>"


def _styles(right_to_left: bool) -> Iterator[str]:
    def style(number_format: int, font: int, fill: int, alignment: str) -> str:
        return (
            f'<xf numFmtId="{number_format}" fontId="{font}" fillId="{fill}" borderId="0" xfId="0" '
            f'applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">'
            f"<alignment {alignment}/></xf>"
        )

    # Names in either script line up on the reader's side.
    side = 'horizontal="right" readingOrder="2"' if right_to_left else 'horizontal="left" readingOrder="1"'
    aligned = {Kind.TEXT: f'{side} indent="1"', Kind.PROSE: f'{side} indent="1" vertical="top" wrapText="1"'}
    aligned |= dict.fromkeys((Kind.CODE, Kind.DATE, Kind.TIME), 'horizontal="center"')
    font = '<sz val="10"/><name val="Arial"/>'
    yield f'<styleSheet {_MAIN}><numFmts count="{len(Kind)}">'
    yield from (f'<numFmt numFmtId="{n}" formatCode="{code}"/>' for n, code in enumerate(_FORMATS, 164))
    yield f'</numFmts><fonts count="2"><font>{font}</font><font><b/>{font}</font></fonts><fills count="3">'
    yield '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    yield '<fill><patternFill patternType="solid"><fgColor rgb="FFDDE6F0"/></patternFill></fill></fills>'
    yield '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    yield '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    yield f'<cellXfs count="{_HEADING + 1}">{style(0, 0, 0, "")}'
    yield from (style(163 + kind, bold, 2 * bold, aligned.get(kind, "")) for bold in (0, 1) for kind in Kind)
    yield style(0, 1, 2, 'horizontal="center" vertical="top" wrapText="1"')
    yield '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    yield "</styleSheet>"


def _contents(sheets: Sequence[Sheet]) -> Iterator[str]:
    yield f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><bookViews><workbookView/></bookViews><sheets>'
    for n, sheet in enumerate(sheets, 1):
        yield f'<sheet name={quoteattr(sheet.name)} sheetId="{n}" r:id="rId{n}"/>'
    yield "</sheets><definedNames>"
    for n, sheet in enumerate(sheets):  # the headings, on every printed page
        yield f'<definedName name="_xlnm.Print_Titles" localSheetId="{n}">'
        yield f"'{escape(sheet.name)}'!$1:$1</definedName>"
    yield "</definedNames></workbook>"


def _relations(parts: dict[str, str]) -> Iterator[str]:
    yield f'<Relationships xmlns="{_PACKAGE}/relationships">'
    for n, (part, kind) in enumerate(parts.items(), 1):
        yield f'<Relationship Id="rId{n}" Type="{_OFFICE}/{kind}" Target="{part}"/>'
    yield "</Relationships>"


def _content_types(parts: dict[str, str]) -> Iterator[str]:
    yield f'<Types xmlns="{_PACKAGE}/content-types">'
    yield f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    yield '<Default Extension="xml" ContentType="application/xml"/>'
    for part, kind in parts.items():
        yield f'<Override PartName="/xl/{part}" '
        yield f'ContentType="{_TYPE}officedocument.spreadsheetml.{kind}+xml"/>'
    yield "</Types>"
