//! An empty workbook of one kind, for people to fill in.

use anyhow::Result;
use rust_xlsxwriter::{Format, Workbook};

use super::kind::Column;
use super::{Holds, Kind};

/// A sheet with the headings, and another that says what each column takes.
pub fn template(kind: Kind) -> Result<Vec<u8>> {
    let columns = kind.declaration().columns;
    let mut workbook = Workbook::new();
    let bold = Format::new().set_bold();

    let sheet = workbook
        .add_worksheet()
        .set_name(kind.as_str())?
        .set_freeze_panes(1, 0)?;
    for (at, column) in (0..).zip(columns) {
        // Formatted as text, a serial keeps its zeros and is never turned into a date.
        let format = match column.holds {
            Holds::Text => "@",
            Holds::Date => "yyyy-mm-dd",
            Holds::Month => "yyyy-mm",
            _ => "General",
        };
        let style = if column.is_required {
            bold.clone().set_background_color("#FFF2CC")
        } else {
            bold.clone()
        };
        sheet
            .set_column_format(at, &Format::new().set_num_format(format))?
            .set_column_width(at, (column.name.len() as f64 + 3.0).max(13.0))?
            .write_string_with_format(0, at, heading(column), &style)?;
    }

    let key = workbook.add_worksheet().set_name("Instructions")?;
    key.write_row_with_format(0, 0, ["Heading", "Needed", "Holds", "Meaning"], &bold)?;
    for (row, column) in (1..).zip(columns) {
        let needed = if column.is_required { "yes" } else { "" };
        key.write_row(
            row,
            0,
            [
                &heading(column),
                needed,
                holds(column),
                &column.note.replace('`', ""),
            ],
        )?;
    }
    key.autofit();
    Ok(workbook.save_to_buffer()?)
}

/// With a capital, which also tells a filled template from an export.
fn heading(column: &Column) -> String {
    let (first, rest) = column.name.split_at(1);
    first.to_uppercase() + &rest.replace('_', " ")
}

fn holds(column: &Column) -> &'static str {
    match column.holds {
        Holds::Text => "text",
        Holds::Date => "a date",
        Holds::Month => "a month",
        Holds::Number => "a number",
        Holds::Interval => "a number; for days, also months or years",
        Holds::Whole => "a whole number",
        Holds::YesOrNo => "yes or no",
        Holds::OneOrZero => "1 or 0",
    }
}
