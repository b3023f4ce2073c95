"""A sheet gives what its visible contents would give as CSV, or a bad row that says why not."""

import io

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.warehouse.reading import COLUMNS, intake, portfolio, ratings, refusal

HEADER = ["id", "date", "rating", "pd", "sector"]
DAY = "2020-12-31"
SETTINGS = portfolio('segments = "sector"\nbad_rows = "set_aside"', f'{COLUMNS}, pd = "pd"')


def xlsx(*rows, change=lambda sheet: None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [HEADER, *rows]:
        book.active.append(row)
    change(book.active)
    book.save(saved)
    return saved.getvalue()


def bad_rows(folder, content):
    return (
        intake(folder, content, SETTINGS).execute("select source_row, reason from raw.bad_rows order by 1").fetchall()
    )


def test_error_cells_are_bad_rows_as_in_csv_also_in_the_last_row(tmp_path):
    rows = [["a", DAY, "A", "#N/A", "x"], ["b", DAY, "A", "#DIV/0!", "x"], ["c", DAY, "A", "1%", "#VALUE!"]]
    rows += [["#N/A", DAY, "A", "1%", "x"], ["#REF!"] * 5]
    found = bad_rows(tmp_path, xlsx(*rows))
    assert [(row, reason.split('"')[1]) for row, reason in found] == [
        *((3, "#DIV/0!"), (4, "#VALUE!"), (5, "#N/A"), (6, "#REF!"))
    ]
    assert bad_rows(tmp_path, "\n".join(map(",".join, [HEADER, *rows]))) == found


def test_errors_and_padded_ids_in_the_old_format(tmp_path):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("s")
    for number, row in enumerate([HEADER, [417, DAY, "A", 0.1, "x"], [418, DAY, "A"]]):
        for at, cell in enumerate(row):
            sheet.write(number, at, cell, xlwt.easyxf(num_format_str="00000" if at == 0 else "General"))
    sheet.row(2).set_cell_error(3, "#REF!")
    book.save(saved)
    assert ratings(tmp_path, saved.getvalue(), SETTINGS, "entity_id") == [("00417",)]
    assert "#REF!" in bad_rows(tmp_path, saved.getvalue())[0][1]


def test_a_formula_without_a_saved_value_is_a_bad_row_unless_its_column_is_unused(tmp_path):
    content = xlsx(["a", DAY, "A", "=1/100", "x"], ["b", DAY, "A", 0.1, "x", "=1+1"], ["=A2", "=B2", "=C2"])
    found = bad_rows(tmp_path, content)
    assert [row for row, _ in found] == [2, 4] and 'no saved value in column "pd". Open and save' in found[0][1]


def test_the_zero_that_a_library_saves_for_a_formula_is_no_value(tmp_path):
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, ["a", DAY, "A", "=1/100", "x"], ["b", DAY, "A", 0, "x"]]):
            sheet.write_row(number, 0, row)
        sheet.write_row(3, 0, ["c", DAY, "A"])
        sheet.write_formula(3, 3, "=1/50", None, 0.02)
    assert ratings(tmp_path, saved.getvalue(), SETTINGS, "entity_id, pd") == [("b", 0), ("c", 0.02)]


def test_a_merged_cell_holds_for_all_its_rows_and_a_merged_note_is_still_a_note(tmp_path):
    def merge(sheet):
        for cells in ("B2:B3", "A4:E4"):
            sheet.merge_cells(cells)

    content = xlsx(["a", DAY, "A"], ["b", None, "AA"], ["Source: risk"], change=merge)
    assert ratings(tmp_path, content) == [("a", DAY, 6), ("b", DAY, 3)]


def test_a_hidden_sheet_is_read_only_when_it_is_named(tmp_path):
    def hide(sheet):
        sheet.parent.create_sheet("Now").append(["id", "date", "grade"])
        sheet.parent.active, sheet.sheet_state = 1, "hidden"

    content = xlsx(["a", DAY, "A"], change=hide)
    message = refusal(tmp_path, content)
    assert 'no column "rating"' in message and "a hidden sheet is read only if sheet names it" in message
    assert len(ratings(tmp_path, content, portfolio('sheet = "Sheet"'))) == 1


@pytest.mark.parametrize(
    ("form", "shown"), [("00000", "00417"), ('"C"00\\-00', "C04-17"), ("00", "417"), ("0.00", "417")]
)
def test_an_id_is_what_its_format_shows(tmp_path, form, shown):
    content = xlsx([417, DAY, "A"], change=lambda sheet: setattr(sheet["A2"], "number_format", form))
    assert ratings(tmp_path, content, columns="entity_id") == [(shown,)]


def test_an_id_of_over_fifteen_digits_is_damaged(tmp_path):
    [(row, reason)] = bad_rows(tmp_path, xlsx([999_999_999_999_999, DAY, "A"], [4_001_234_567_890_123, DAY, "A"]))
    assert row == 3 and "a spreadsheet has rounded" in reason
