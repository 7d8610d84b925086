//! The pieces that an analysis is laid out in, on a page or in a report.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::files::{Cell, Sheet};
use crate::planning::analysis::Selection;
use crate::web::charts::Chart;
use crate::web::http::RequestContext;
use crate::web::widgets::{Grid, Item};
use crate::wording::analysis::{doubts, significant};
use crate::wording::{Heading, capitalised};

/// Enough to check against the papers.
pub const DIGITS: usize = 5;

pub enum Block {
    Lead {
        eyebrow: String,
        headline: String,
        summary: String,
        details: Vec<String>,
    },
    Warning(String),
    Notice(String),
    Footnote(String),
    /// Side by side, where there is room.
    Tables(Vec<(&'static str, Grid)>),
    Plot(&'static str, Box<Chart>),
    Plots(Vec<(&'static str, Chart)>),
}

#[derive(Default, Template)]
#[template(path = "analysis/blocks.html")]
pub struct Blocks {
    blocks: Vec<Block>,
    /// The main table, where it is wanted as a file.
    pub sheet: Option<Sheet>,
    pub is_training: bool,
}

impl HtmlSafe for Blocks {}

impl Blocks {
    pub fn push(&mut self, block: Block) {
        self.blocks.push(block);
    }

    pub fn of(block: Block) -> Self {
        Self {
            blocks: vec![block],
            ..Self::default()
        }
    }

    pub fn while_training() -> Self {
        let notice = "The networks are being trained on these records. This page will show them in a few seconds.";
        Self {
            is_training: true,
            ..Self::of(Block::Notice(notice.into()))
        }
    }

    pub fn doubt(&mut self, selection: &Selection) {
        doubts(selection).iter().for_each(|it| self.warn(it));
    }

    /// Shows a clause as a sentence.
    pub fn warn(&mut self, clause: impl ToString) {
        self.push(Block::Warning(capitalised(clause) + "."));
    }

    pub fn plot(&mut self, title: &'static str, chart: Chart) {
        self.push(Block::Plot(title, Box::new(chart)));
    }

    pub fn table(&mut self, title: &'static str, grid: Grid) {
        self.push(Block::Tables(vec![(title, grid)]));
    }

    pub fn footnote(&mut self, text: impl Into<String>) {
        self.push(Block::Footnote(text.into()));
    }

    /// The one table of a page that sorts, pages and exports.
    pub fn main_table(&mut self, title: &'static str, grid: Grid, request: &RequestContext) {
        let grid = grid.sorted(request);
        self.sheet = request.wants_file().then(|| grid.sheet());
        self.table(title, grid);
    }
}

/// Shown with sensible digits at any scale, and exported with all of them.
pub fn figure(number: impl Into<Option<f64>>) -> Item {
    let number = number.into().filter(|it| it.is_finite());
    number.map_or_else(Item::none, |it| {
        Item::shown(significant(it, DIGITS), Cell::Number(it.to_string()))
    })
}

pub fn count(count: u64) -> Item {
    Item::count(count as i64)
}

pub fn table(headings: &[Heading], rows: impl IntoIterator<Item = Vec<Item>>) -> Grid {
    Grid::new(headings, rows).unstacked()
}
