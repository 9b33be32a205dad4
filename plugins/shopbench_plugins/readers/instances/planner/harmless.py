"""The columns and sheets that are known to change no plan. Any other is read, or stops reading."""

import re
from collections.abc import Collection, Sequence

from shopbench import formats
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner.columns import COLUMNS
from shopbench_plugins.readers.words import listed

_PROSE = listed(
    "description, descr, desc, designation, text, name, title, remark, note, comment, info, reason",
    "bezeichnung, benennung, beschreibung, kurztext, bemerkung, bemerkungen, kommentar, notiz",
    "hinweis, grund, libellé, remarque, commentaire, nom, descripción, comentario, observaciones",
    "nombre, descrição, observação, descrizione, açıklama, opis, uwagi, описание, примечание",
    "комментарий, 描述, 说明, 备注, 名称, 備考, 비고, 설명",
)
_CUSTOMERS = listed(
    "customer, client, buyer, supplier, contact, address, city, country, phone, email, author",
    "planner, salesperson, manufacturer, kunde, kundenname, kundennummer, kundennr, lieferant",
    "cliente, müşteri, klient, заказчик, клиент, 客户, 顧客, 고객",
)
_MONEY = listed(
    "price, cost, revenue, margin, profit, wage, salary, currency, hourly rate, order value",
    "sales value, net value, preis, kosten, stundensatz, kostenstelle, auftragswert, prix, coût",
    "precio, preço, prezzo, costo, fiyat, cena, цена, 价格, 单价, 単価, 가격",
)
_REFERENCES = listed(
    "drawing, dwg, reference, ref, revision, rev, po, purchase order, invoice, project, serial",
    "barcode, sku, ean, inventory no, asset, personnel no, personnel number, badge, material no",
    "material number, zeichnung, zeichnungsnummer, zeichnungsnr, personalnummer, référence, 图号",
)
_ENTERED = listed(
    "order date, date ordered, ordered on, order entry, entry date, date entered, entered",
    "created, creation date, date created, created date, exported, modified, last changed",
    "auftragsdatum, bestelldatum, angelegt am, erfasst am, date de commande, 下单日期, 受注日",
)
# Words that say whose it is, as in "Part description". "Customer due date" has others.
_WHOSE = listed(
    "job, order, part, item, product, material, operation, op, step, machine, work, centre, center",
    "worker, operator, employee, shift, holiday, unit, total, sales, short, long, first, last",
    "internal, no, nr, number, id, code, per, piece, hour, of, on, at, by",
)
_NOUN = "|".join((*_PROSE, *_CUSTOMERS, *_MONEY, *_REFERENCES, *_ENTERED))
_WORD = "|".join(_WHOSE)
_HEADING = re.compile(rf"(({_WORD}) )*({_NOUN})s?( ({_NOUN}|{_WORD})s?)*")
_ROW_NUMBER = re.compile(r"|no|nr|id|row|line|index|column|unnamed|lfd nr")
_ABOUT_THE_FILE = re.compile(r"read ?me|about|cover|help|legend|instructions?|deckblatt|legende")
# Headings, each with the cells under which it says what is assumed anyway.
_NEUTRAL = {
    r"capacity|count|copies|parallel|anzahl|^(number|no) (of|available)|^quantity$": r"1(\.0+)?",
    rf"{words.TRANSPORT}|time$|zeit$|wait|queue|lag$|overlap|scrap": r"0([.,]0+)?",
    r"efficiency": r"1|100 ?%?",
    r"status$": r"released|open|planned|new|firm|active|freigegeben|offen",
    r"^(unit|uom|unit of measure|einheit)$": r"(pcs?|pieces?|ea|each|stk?|stück)\.?",
}
_IDS = {role: COLUMNS[role] for role in ("job", "order", "part", "operation", "machine", "worker")}
_START = {"start": words.START}


def is_harmless_heading(heading: str) -> bool:
    """Prose, customers, money, reference numbers, or the day on which an order was entered."""
    return _HEADING.fullmatch(_words(heading)) is not None


def is_harmless_column(heading: str, cells: Sequence[object]) -> bool:
    """By its heading; or it is empty, counts the rows, or says what is assumed anyway."""
    texts, plain = [str(cell).casefold() for cell in cells], _words(heading)
    filled = set(texts) - {"", "-"}
    if not filled or is_harmless_heading(heading):
        return True
    if _ROW_NUMBER.fullmatch(plain):
        return any(texts == [*map(str, range(base, base + len(texts)))] for base in (0, 1))
    return any(
        re.search(about, plain) and all(re.fullmatch(neutral, text) for text in filled)
        for about, neutral in _NEUTRAL.items()
    )


def is_harmless_sheet(name: str, rows: Sequence[Sequence[str]], ids: Collection[str]) -> bool:
    """Notes, a schedule, or a table of harmless columns. ``ids`` are the shop's own names."""
    filled = [[cell for cell in row if cell] for row in rows]
    cells = {cell for row in filled for cell in row}
    names_none = not any(cell in ids and not cell.isdecimal() for cell in cells)
    if names_none and (is_harmless_heading(name) or _ABOUT_THE_FILE.fullmatch(_words(name))):
        return True
    header = next((row for row in filled if len(row) > 1), None)
    if header is None or (len(rows) == 1 and len(header) > 2):  # two cells may be a setting
        return names_none and not any(is_figure(cell) for cell in cells)
    named = formats.candidate_columns(header, _IDS)
    rest = [h for h in header if not formats.candidate_columns([h], _IDS)]
    if rest and len(named) <= 1 and all(map(is_harmless_heading, rest)):
        return is_harmless_heading(name) or not named
    has_starts = bool(formats.candidate_columns(header, _START))
    return has_starts and "machine" in named and bool(named.keys() & {"job", "order"})


def is_figure(cell: str) -> bool:
    return formats.is_moment(cell) or re.fullmatch(formats.NUMBER, cell) is not None


def _words(heading: str) -> str:
    """In lower case and without brackets, so that ``UnitPrice (EUR)`` is ``unit price``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\([^()]*\)|\[[^\[\]]*\]", " ", heading[:200])
    return " ".join(re.findall(r"[^\W\d_]+", spaced.casefold()))
