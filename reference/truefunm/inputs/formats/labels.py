"""Which rows and columns of delimited text are the matrix, and which are titles and names.

Names that are words give themselves away. Names that are numbers are dropped only on good
evidence; short of it, the error names the option that settles the matter.
"""

from collections import Counter

from truefunm.errors import InputError
from truefunm.inputs.formats.options import Options
from truefunm.inputs.formats.rows import Row, is_numeric
from truefunm.inputs.formats.text import Text


def matrix_rows(text: Text, rows: list[Row], options: Options) -> list[Row]:
    """The rows of the matrix, with no header and no labels. They may still be ragged."""
    above, body = _body(text, rows, options)
    while all(len(row.cells) > 1 and not row.cells[0] for row in body):
        above, body = above and above.shifted(), [row.shifted() for row in body]
    width = len(body[-1].cells)
    has_header = above is not None and len(above.cells) in (width - 1, width)
    labels = options.row_labels
    if labels is None and width > 1 and _are_words([row.cells[0] for row in body], body[0]):
        labels = True

    header = options.header
    if header is None:
        header = _is_header(body, labels)
    elif header and has_header and len(body) != width + 1 - bool(labels):
        header = _is_header(body, labels)  # the header meant is the row of words above
    if header:
        above, body, has_header = body[0], body[1:], True
    if not body:
        raise InputError(f"{text.name} holds a header, but no matrix")

    if labels is None:
        labels = _are_labels(body, above if has_header else None)
    if labels and width > 1:
        body = [row.shifted() for row in body]
    if options.read_as != "array" and len({len(row.cells) for row in body}) == 1:
        _refuse_doubt(
            text,
            body,
            options.header is None and not header,
            options.row_labels is None and not labels,
        )
    return body


def _body(text: Text, rows: list[Row], options: Options) -> tuple[Row | None, list[Row]]:
    """The rows of numbers, and the row above them. Titles and footers are left out."""
    widths = Counter(len(row.cells) for row in reversed(rows) if row.has_numbers)
    if not widths:
        if not rows:
            raise InputError(f"{text.name} holds no matrix")
        return None, rows  # reading its first cell will say what is wrong
    width = widths.most_common(1)[0][0]

    def is_data(row: Row) -> bool:
        if len(row.cells) == width:
            return row.has_numbers or options.header is False
        return row.has_numbers and (not row.cells[0] or is_numeric(row.cells[0], row.delimiter))

    first = next(k for k, row in enumerate(rows) if is_data(row))
    last = max(k for k, row in enumerate(rows) if is_data(row) or len(row.cells) == width)
    # A row cut short after its label has numbers too, and is no footer.
    while last + 1 < len(rows) and _is_cut_short(rows[last + 1], rows[last]):
        last += 1
    return rows[first - 1] if first else None, rows[first : last + 1]


def _is_cut_short(row: Row, previous: Row) -> bool:
    return row.has_numbers and not is_numeric(previous.cells[0], row.delimiter)


def _is_header(body: list[Row], labels: bool | None) -> bool:
    """Whether the first row, although it holds numbers, names the columns or gives the size."""
    top, rest = body[0], body[1:]
    if not rest:
        return False
    n, width = len(rest), len(rest[0].cells)
    if len(top.cells) != width and top.cells in ([str(n)] * (n == width), [str(n), str(width)]):
        return True
    if width == n and len(top.cells) == n and not labels:
        return _counts(top.cells, 0) or (
            _counts(top.cells, 1) and '"' in top.line and '"' not in rest[0].line
        )
    if width != n + 1 or len(top.cells) not in (n, n + 1):
        return False
    corner, names = top.cells[:-n], top.cells[-n:]
    if corner and is_numeric(corner[0], top.delimiter):
        return False
    column = [row.cells[0] for row in rest]
    blank = not any(corner)
    return (
        names == column
        or (_counts(names, 0, 1) and (bool(labels) or _counts(column, 0, 1)))
        or (blank and bool(labels))
    )


def _are_labels(body: list[Row], header: Row | None) -> bool:
    """Whether the first column, although it holds numbers, names the rows."""
    n, column = len(body), [row.cells[0] for row in body]
    if len(body[-1].cells) != n + 1:
        return False
    if header is not None:
        return not header.cells[0] or header.cells[-n:] == column or _counts(column, 0, 1)
    is_quoted = all(row.line.count('"') == 2 and row.line.lstrip()[0] == '"' for row in body)
    return (n > 1 and _counts(column, 0)) or is_quoted


def _refuse_doubt(text: Text, body: list[Row], header: bool, labels: bool) -> None:
    """A row or a column more than a square has is more likely names than data."""
    m, n = len(body), len(body[0].cells)
    shape = f"the numbers form a {m} x {n} matrix, which is not square"
    if header and m == n + 1:
        message = f"{shape}. If this row holds names give --header, and otherwise --no-header"
        raise body[0].error(text, 0, message)
    if labels and n == m + 1:
        message = f"{shape}. If this column holds names give --row-labels, and otherwise "
        raise body[0].error(text, 0, message + "--no-row-labels")


def _are_words(column: list[str], row: Row) -> bool:
    words = sum(bool(cell) and not is_numeric(cell, row.delimiter) for cell in column)
    return 2 * words > len(column)


def _counts(cells: list[str], *starts: int) -> bool:
    """Whether the cells count up by one from one of the starts."""
    return any(cells == list(map(str, range(k, k + len(cells)))) for k in starts)
