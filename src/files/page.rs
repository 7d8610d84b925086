//! Whatever holds one table: a text file, a sheet of a workbook, or a table of a web page.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use super::text_grid::{RowLook, TextGrid};
use super::{FileError, Kind, ReadOptions, decode, html, limits, workbook};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
const KINDS_IN_ANY_EXPORT: usize = 13;
const XLS_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

pub struct Page {
    /// The file's name, with the sheet's after it where there are several.
    pub name: String,
    pub(super) notes: Vec<String>,
    /// Its file has a page named after each kind that the first release had.
    pub(super) is_of_full_export: bool,
    sheet: Option<String>,
    content: Content,
}

enum Content {
    /// Its separator is not known until its header is.
    Delimited(String),
    Cells(TextGrid),
}

impl Page {
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Vec<Self>, FileError> {
        let name = path.display().to_string();
        let refuse = |cause| FileError::new(&name, cause);
        let size = path.metadata().map_or(0, |it| it.len());
        if size > limits::FILE_BYTES {
            return Err(refuse(limits::too_large()));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|why| refuse(format!("cannot be read: {why}")))?;
        Self::read(&name, &bytes, options)
    }

    /// The content decides the format, whatever the name says. There is at least one page.
    pub fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Vec<Self>, FileError> {
        let refuse = |cause| FileError::new(name, cause);
        let mut pages = Self::unpack(bytes, options).map_err(refuse)?;
        let has_several = pages.len() > 1;
        let is_full_export =
            pages.iter().filter_map(Self::kind_named).count() >= KINDS_IN_ANY_EXPORT;
        for page in &mut pages {
            page.is_of_full_export = is_full_export;
            page.name = match page.sheet.as_ref().filter(|_| has_several) {
                Some(sheet) => format!("{name} [{}]", sheet.replace(char::is_control, " ")),
                None => name.to_owned(),
            };
        }
        let sheets: Vec<_> = pages.iter().filter_map(|it| it.sheet.clone()).collect();
        let is_among = |names: &[String], name: &str| {
            names
                .iter()
                .any(|it| it.to_lowercase() == name.to_lowercase())
        };
        if !sheets.is_empty() && !options.sheet.is_empty() {
            if let Some(wanted) = options.sheet.iter().find(|it| !is_among(&sheets, it)) {
                let sheets = sheets.join(", ");
                return Err(refuse(format!("has no sheet \"{wanted}\", only {sheets}")));
            }
            pages.retain(|it| is_among(&options.sheet, it.sheet.as_deref().unwrap_or_default()));
        }
        if pages.is_empty() {
            return Err(refuse("is empty".into()));
        }
        Ok(pages)
    }

    /// How many rows are not empty, its header among them.
    pub fn row_count(&self) -> usize {
        match &self.content {
            Content::Cells(grid) => grid.lines().len(),
            Content::Delimited(text) => {
                let lines = text.split(['\r', '\n']);
                lines.filter(|it| !it.trim().is_empty()).count()
            }
        }
    }

    /// Whether any row is struck out or hidden.
    pub fn has_marked_rows(&self) -> bool {
        let is_marked = |look: RowLook| look.is_hidden || look.struck_cells > 0;
        matches!(&self.content, Content::Cells(grid) if grid.lines().any(|it| is_marked(it.look())))
    }

    /// That of a sheet, or of a file in an archive without its folder and extension.
    pub(super) fn sheet_name(&self) -> Option<&str> {
        let sheet = self.sheet.as_deref()?;
        match self.content {
            Content::Cells(_) => Some(sheet),
            Content::Delimited(_) => Path::new(sheet).file_stem()?.to_str(),
        }
    }

    /// That of its sheet, or else of its file.
    pub(super) fn own_name(&self) -> &str {
        let of_file = || Path::new(&self.name).file_stem()?.to_str();
        self.sheet_name().or_else(of_file).unwrap_or_default()
    }

    /// The kind that its sheet is named after, as in a full export.
    pub(super) fn kind_named(&self) -> Option<Kind> {
        self.sheet_name()?.parse().ok()
    }

    /// Its first rows, under each separator that it might have.
    pub(super) fn tops(&self) -> Vec<(Option<u8>, Cow<'_, TextGrid>)> {
        let text = match &self.content {
            Content::Cells(grid) => return vec![(None, Cow::Borrowed(grid))],
            Content::Delimited(text) => &text[..text.floor_char_boundary(1 << 20)],
        };
        let top = |separator| {
            let mut grid = TextGrid::default();
            // A wrong separator may well fail. The right one's error comes when all is read.
            drop(decode::split(text, separator, limits::TOP_ROWS, &mut grid));
            (Some(separator), Cow::Owned(grid))
        };
        decode::SEPARATORS.map(top).into()
    }

    /// All its rows, or as many as can be read.
    pub(super) fn whole(&self, separator: Option<u8>) -> Cow<'_, TextGrid> {
        let text = match &self.content {
            Content::Cells(grid) => return Cow::Borrowed(grid),
            Content::Delimited(text) => text,
        };
        let mut grid = TextGrid::default();
        drop(decode::split(
            text,
            separator.unwrap_or(decode::NO_SEPARATOR),
            usize::MAX,
            &mut grid,
        ));
        Cow::Owned(grid)
    }

    /// The refusal of a row near its top that has too many columns.
    pub(super) fn why_too_wide(&self) -> Option<String> {
        let Content::Delimited(text) = &self.content else {
            return None;
        };
        decode::SEPARATORS.into_iter().find_map(|separator| {
            let mut grid = TextGrid::default();
            let why = decode::split(text, separator, limits::TOP_ROWS, &mut grid).err();
            why.filter(|_| grid.open_cells() > limits::COLUMNS)
        })
    }

    /// Why a page that shows no rows has none.
    pub(super) fn why_empty(self) -> String {
        self.into_grid(Some(b','), 0)
            .err()
            .unwrap_or("is empty".into())
    }

    pub(super) fn is_delimited(&self) -> bool {
        matches!(self.content, Content::Delimited(_))
    }

    pub(super) fn into_grid(
        self,
        separator: Option<u8>,
        header_line: u64,
    ) -> Result<TextGrid, String> {
        let text = match self.content {
            Content::Cells(grid) => return Ok(grid),
            Content::Delimited(text) => text,
        };
        // A header of one column splits alike under any separator, so it shows none.
        let header = text.lines().nth(header_line.saturating_sub(1) as usize);
        let separator =
            separator.filter(|&it| header.is_none_or(|header| header.contains(it as char)));
        let mut grid = TextGrid::default();
        decode::split(
            &text,
            separator.unwrap_or(decode::NO_SEPARATOR),
            usize::MAX,
            &mut grid,
        )?;
        Ok(grid)
    }

    fn unpack(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Self>, String> {
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(limits::too_large());
        }
        if bytes.starts_with(ZIP_MARK) {
            let mut archive = checked_archive(bytes)?;
            let is_workbook = ["[Content_Types].xml", "mimetype"]
                .iter()
                .any(|name| archive.by_name(name).is_ok());
            if !is_workbook {
                return Self::of_archive(archive, options);
            }
        } else if !bytes.starts_with(XLS_MARK) {
            return Self::of_text(bytes, None, options);
        }
        let (sheets, notes) = workbook::sheets(bytes, &options.sheet)?;
        Ok(Self::of_grids(sheets, notes))
    }

    fn of_text(
        bytes: &[u8],
        sheet: Option<String>,
        options: &ReadOptions,
    ) -> Result<Vec<Self>, String> {
        let (text, note) = decode::text(bytes, options.stated_encoding())?;
        let notes = Vec::from_iter(note);
        if html::is_markup(&text) {
            return Ok(Self::of_grids(html::tables(&text)?, notes));
        }
        Ok(vec![Self {
            name: String::new(),
            is_of_full_export: false,
            notes,
            sheet,
            content: Content::Delimited(text),
        }])
    }

    fn of_grids(grids: Vec<(String, TextGrid)>, mut notes: Vec<String>) -> Vec<Self> {
        let page = |(sheet, grid)| Self {
            name: String::new(),
            is_of_full_export: false,
            notes: std::mem::take(&mut notes),
            sheet: Some(sheet),
            content: Content::Cells(grid),
        };
        grids
            .into_iter()
            .filter(|(_, grid)| grid.lines().len() > 0)
            .map(page)
            .collect()
    }

    fn of_archive(mut archive: Archive, options: &ReadOptions) -> Result<Vec<Self>, String> {
        let mut pages = Vec::new();
        for index in 0..archive.len() {
            let mut file = archive.by_index(index).map_err(damaged)?;
            let name = file.name().map_err(damaged)?.into_owned();
            if file.is_dir() || name.starts_with("__MACOSX") || name.ends_with(".DS_Store") {
                continue;
            }
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes).map_err(damaged)?;
            if bytes.starts_with(ZIP_MARK) || bytes.starts_with(XLS_MARK) {
                return Err(format!(
                    "holds the workbook or archive {name}; unpack it first"
                ));
            }
            pages.extend(
                Self::of_text(&bytes, Some(name.clone()), options)
                    .map_err(|why| format!("{name} {why}"))?,
            );
        }
        Ok(pages)
    }
}

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The stated size gives a quick refusal; the true one is counted too, since the first may lie.
fn checked_archive(bytes: &[u8]) -> Result<Archive<'_>, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size() > Some(limits::UNPACKED_BYTES.into()) {
        return Err(limits::unpacks_too_large());
    }
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        let size =
            std::io::copy(&mut file.take(room + 1), &mut std::io::sink()).map_err(damaged)?;
        room = room
            .checked_sub(size)
            .ok_or_else(limits::unpacks_too_large)?;
    }
    Ok(archive)
}

pub(super) fn damaged(why: impl std::fmt::Display) -> String {
    format!("is damaged, or has a password ({why}); save it again as xlsx or CSV")
}
