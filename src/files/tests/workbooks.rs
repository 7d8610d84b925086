//! Workbooks, and the markup that passes for them.

use rust_xlsxwriter::{ExcelDateTime, Format as Style, Workbook, Worksheet, XlsxError};

use super::*;
use crate::domain::event::{Named, Removal};

/// A log of two removals, with whatever `fill` writes over and beside them.
fn log(fill: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let header = ["Tail", "Component", "Date", "U/S", "S/N Off"];
    sheet.write_row(0, 0, header).unwrap();
    for row in [1, 2] {
        sheet
            .write_row(row, 0, ["N1", "tire", "13/01/2025"])
            .unwrap();
    }
    fill(sheet).unwrap();
    workbook.save_to_buffer().unwrap()
}

fn style(format: &str) -> Style {
    Style::new().set_num_format(format)
}

#[test]
fn merged_cells_are_filled_down() {
    let merged = log(|sheet| {
        sheet
            .merge_range(1, 0, 2, 0, "N2", &Style::new())?
            .merge_range(1, 3, 2, 3, "S", &Style::new())
    });
    assert_eq!(seen(merged, "aircraft,type"), "removals: N2,S / N2,S");
}

#[test]
fn a_record_merged_over_two_rows_is_one() {
    let merged = log(|sheet| {
        for (column, text) in (0..).zip(["N1", "tire", "13/01/2025"]) {
            sheet.merge_range(1, column, 2, column, text, &Style::new())?;
        }
        sheet.write(2, 3, "U")
    });
    assert_eq!(seen(&merged, "aircraft"), "removals: N1");
    assert_notes(merged, "left out 1 row (line 3), because merged cells");
}

#[test]
fn the_name_of_a_sheet_may_say_what_its_rows_are() {
    let named = |name| log(|sheet| sheet.set_name(name));
    assert_eq!(
        seen(named("Installations"), "action"),
        "removals: install / install"
    );
    assert_eq!(seen(named("Removals"), "action"), "removals: none / none");
}

#[test]
fn a_format_keeps_a_serials_zeros() {
    let serials = log(|sheet| {
        sheet
            .write_with_format(1, 4, 12345, &style("0000\\-000"))?
            .write_with_format(2, 4, 77, &style("000000;@"))
    });
    assert_eq!(seen(serials, "serial_off"), "removals: 0012-345 / 000077");
}

#[test]
fn a_format_may_show_a_number_as_hours_and_minutes() {
    for format in ["0\\:00", "#,##0\":\"00", "0\\:00\\ \"h\""] {
        let hours = log(|sheet| {
            sheet
                .write(0, 5, "TAH")?
                .write_with_format(1, 5, 123_430, &style(format))?
                .write_with_format(2, 5, 5, &style(format))
        });
        assert_eq!(seen(hours, "hours"), "removals: 1234:30 / 0:05", "{format}");
    }
}

#[test]
fn struck_rows_are_left_out_and_hidden_ones_read_unless_it_is_said_otherwise() {
    let page = "<table><tr><th>Tail<th>Component<th>Date<th>TAH<tr><td>N1<td>brake<td>2025-01-13<td>1234:30
        <tr style='text-decoration: line-through'><td>N2<td>brake<td>2025-01-14<td>1234:45
        <tr style='display: none'><td>N3<td><s>tire</s><td>2025-01-15<td>1235:00</table>";
    let workbooks =
        ["xls", "ods"].map(|it| std::fs::read(format!("tests/data/forms/marked.{it}")).unwrap());
    for file in workbooks.iter().map(Vec::as_slice).chain([page.as_bytes()]) {
        assert_eq!(
            seen(file, "aircraft,hours"),
            "removals: N1,1234:30 / N3,1235:00"
        );
        assert_notes(file, "left out 1 struck-out row (line 3)");
        assert_notes(file, "read 1 hidden row (line 4)");
        let options = ReadOptions {
            struck_rows: Some(RowChoice::Read),
            hidden_rows: Some(RowChoice::Skip),
            ..ReadOptions::default()
        };
        let table = Table::read("log", file, Kind::STORED, &options).unwrap();
        assert_eq!(shown(&table, "aircraft"), "removals: N1 / N2");
    }
    assert_notes(page, "some cells are struck out in 1 row (line 4)");
}

#[test]
fn a_number_too_long_to_be_exact_is_no_serial() {
    let long = log(|sheet| sheet.write(1, 4, 1.234_567_890_123_456_7e19));
    let refusal = entries::<Named<Removal>>(long).remove(0).unwrap_err();
    assert!(refusal.contains("rounded"), "{refusal}");
}

#[test]
fn a_formula_with_no_saved_value_is_refused() {
    let saved_as = |result: &str| {
        let workbook = log(|sheet| {
            let sheet = sheet.set_formula_result_default(result);
            sheet.write_formula(1, 3, "=IF(1,\"S\",\"U\")")
        });
        entries::<Named<Removal>>(workbook).remove(0)
    };
    for placeholder in ["", "0"] {
        let refusal = saved_as(placeholder).unwrap_err();
        assert!(refusal.starts_with("type: is a formula with no saved value"));
    }
    assert!(saved_as("S").is_ok());
}

#[test]
fn a_half_converted_column_of_dates_is_warned_of() {
    let date = ExcelDateTime::from_ymd(2025, 2, 1).unwrap();
    let mixed = log(|sheet| sheet.write_with_format(1, 2, &date, &style("m/d/yyyy")));
    assert_notes(
        mixed,
        "swapped their days and months; check 2025-02-01 on line 2",
    );
}

#[test]
fn a_web_pages_cells_hold_their_text_and_no_more() {
    let page = "<table><tr><th>Tail<th>Component<th>Date<th>Reason
        <tr><td>N1<td>tire<td>13-MAY-19<td>pressure < 30 psi, wear <limit</td>
        <tr><td>N1<script>if (a<b) x('<td>')</script><td><style>b {}</style>tire<td>14-MAY-19
            <td>pilot&rsquo;s &#147;report&#148;</table>";
    assert_eq!(
        seen(page, "aircraft,component,cause"),
        "removals: N1,tire,pressure < 30 psi, wear <limit / N1,tire,pilot’s “report”"
    );
}

#[test]
fn excel_xml_keeps_its_names_and_durations_and_drops_its_comments() {
    let xml = r#"<Workbook><Style ss:ID="d"><NumberFormat ss:Format="[h]:mm"/></Style>
        <Worksheet ss:Name="Hours"><Table>
        <Row><Cell><Data>Tail</Data></Cell><Cell><Data>Date</Data></Cell><Cell><Data>TAH</Data></Cell></Row>
        <Row><Cell ss:MergeDown="1"><Data>N1</Data><Comment><ss:Data>check</ss:Data></Comment></Cell>
            <Cell><Data ss:Type="DateTime">2019-05-13T00:00:00.000</Data></Cell>
            <Cell ss:StyleID="d"><Data ss:Type="Number">514.5</Data></Cell></Row>
        <Row><Cell ss:Index="3" ss:StyleID="d"><Data ss:Type="DateTime">1901-05-28T12:30:00.000</Data></Cell></Row>
        </Table></Worksheet></Workbook>"#;
    let options = ReadOptions {
        sheet: vec!["Hours".into()],
        ..ReadOptions::default()
    };
    assert_eq!(
        shown(&read_with(xml, &options), "aircraft,date,hours"),
        "usage: N1,2019-05-13,12348:00:00 / N1,,12348:30:00"
    );
}
