"""What is appended to an event table whose cells have separators between them."""

from contextlib import suppress

from ... import _kernels
from ..._arrays import numbers_view
from ..._errors import OptionError
from ..content import Content
from ..detect import Sample, cells, detect, names
from ..detect.sample import MOST_LINES, most, spelling
from ..detect.tables import BLANKS, COLONS, HEADER_WITHIN, Row, dialect_of, names_over, rows_of, separators_of
from ..dialect import Confidence, Reading, example_of
from ..layouts import Layout
from ..tables import CODE, TableCells, TableDialect
from . import AppendReader, Piece


def _separator(between: list[bytes]) -> str:
    """Given what stands between the cells of a row."""
    found = (s for s in (",", ";", "|", COLONS, "\t") if all(s.encode() in text for text in between))
    return next(found, BLANKS)


def _recall(content: Content, sample: Sample) -> Reading | None:
    """An event's skeleton shows the separator, and where the case and the event stand."""
    rows: TableCells = content.details
    if (row := rows.last_event()) is None:
        guess = (
            detect(Sample(sample.text, sample.hints._replace(format="events"))) if _has_rows(sample) else None
        )
        if not guess or guess.layout is not Layout.EVENTS:
            return Reading(dialect_of(","))
        return guess
    parts = CODE.split(rows.skeleton(row))
    separator = _separator(parts[2:-1:2])
    fields, field = {}, 0
    for at in range(1, len(parts), 2):
        # Cells beyond the last column stand in the skeleton.
        field += max(at > 1, parts[at - 1].count(separator.encode()) if separator != BLANKS else 0)
        fields[parts[at][0]] = field
    if not {_kernels.CODE_CASE, _kernels.CODE_EVENT} <= fields.keys():
        return None
    columns = fields[_kernels.CODE_CASE], fields[_kernels.CODE_EVENT]
    header = None
    if not numbers_view(rows.cases)[0] and not CODE.search(first := rows.skeleton(0)):
        table = rows_of(Sample(example_of(sample.text), sample.hints), separator)
        for top in [row for row in table if row.end <= len(first) + len(b"\r\n")][-1:]:
            header = names_over(top, table)
            header = header if all(any(header[column : column + 1]) for column in columns) else None
    return Reading(dialect_of(separator, columns, header), confidence=Confidence.SURE)


def _has_rows(sample: Sample) -> bool:
    return any(rows_of(sample, separator) for separator in separators_of(sample))


def _under_same_names(dialect: TableDialect, sample: Sample) -> Reading | None:
    """Look for a header with the previous names, wherever it has them."""
    wanted = [
        names.plain(sample.readable(name.decode("latin-1")))
        for name in (dialect.case_name, dialect.event_name)
    ]
    for separator in separators_of(sample) if all(wanted) else ():
        rows = rows_of(sample, separator)
        for row in rows[:HEADER_WITHIN]:
            if set(wanted) <= {names.plain(sample.readable(cell)) for cell in row.cells}:
                header = names_over(row, rows)
                plains = [names.plain(sample.readable(cell)) for cell in header]
                if (columns := (plains.index(wanted[0]), plains.index(wanted[1])))[0] != columns[1]:
                    return Reading(
                        dialect_of(separator, columns, header), row.end, confidence=Confidence.SURE
                    )
    return None


def _as_hinted(dialect: TableDialect, piece: Piece) -> TableDialect | None:
    """Apply --case and --event to rows without a header. A name must be as before, if that is known."""
    hints = piece.sample.hints
    if hints.case is None and hints.event is None:
        return dialect
    with suppress(OptionError):
        again = detect(Sample(piece.example.text, hints._replace(encoding=piece.example.hints.encoding)))
        if isinstance(again.dialect, TableDialect) and again.dialect.case_field and again.preamble:
            return again.dialect
    for given, name in ((hints.case, dialect.case_name), (hints.event, dialect.event_name)):
        if given is not None and given.isdecimal():
            return None
        if (
            given is not None
            and name
            and not names.named([piece.example.readable(name.decode("latin-1"))], given)
        ):
            return None
    return dialect if dialect.case_field else None


def _are_alike(rows: list[Row], previous: list[Row], dialect: TableDialect) -> bool:
    widths = [row.width for row in previous] or [row.width for row in rows]
    narrowest = max(dialect.case_field, dialect.event_field) or min(widths)
    fitting = [row for row in rows if narrowest <= row.width <= max(widths)]
    if not most(len(fitting), len([row for row in rows if row.width >= narrowest]), 0.6):
        return False
    if not dialect.event_field:
        return True
    own, known = (
        [row.cells[dialect.event_field - 1] for row in some if row.width >= narrowest]
        for some in (fitting, previous)
    )
    lists = cells.Kind.NUMBERS
    return cells.column_kind(own, 0.5) is not lists or lists in map(cells.kind_of, known)


def _carry_on(previous: Reading, piece: Piece) -> Reading | None:
    dialect, sample, alone = previous.dialect, piece.sample, piece.alone
    if not isinstance(dialect, TableDialect) or piece.is_plainly_other(previous):
        return None
    if not sample.lines:
        return previous
    named = sample.hints.case is not None or sample.hints.event is not None
    if alone and alone.sure and named:
        return None
    if not named and (headed := _under_same_names(dialect, sample)):
        return headed
    separator = chr(dialect.separator) * (1 + dialect.doubled)
    rows, before = rows_of(sample, separator), rows_of(piece.example, separator)
    if not rows or not most(len(rows), min(len(sample.lines), MOST_LINES // 2)):
        return None
    first = rows[0]
    known = [
        row.cells
        for row in before
        if row.width == first.width and dialect.case_name not in map(spelling, filter(None, row.cells))
    ]
    body = known + [row.cells for row in rows[1:] if row.width == first.width]
    recurs = any(not set(filter(None, first.cells)).isdisjoint(row) for row in known)
    if alone and alone.sure and alone.layout is Layout.EVENTS and not recurs:
        return None
    if not (dialect := _as_hinted(dialect, piece)) or not _are_alike(rows, before, dialect):
        return None
    if not body or not cells.differs_in_kind(first.cells, body):
        return previous._replace(dialect=dialect)
    if (
        dialect.case_name
        or not dialect.case_field
        or first.width < max(dialect.case_field, dialect.event_field)
    ):
        return None
    # A header, where the previous names are not known: the columns keep their numbers.
    columns = dialect.case_field - 1, dialect.event_field - 1
    return previous._replace(dialect=dialect_of(separator, columns, first.cells), preamble=first.end)


EVENTS = AppendReader(_recall, _carry_on)
