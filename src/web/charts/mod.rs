//! SVG charts, drawn on the server.
//!
//! Everything is placed in percent of the plot, so a chart fills any width while its text and
//! strokes keep their size. Series differ in dash or fill as well as in colour.

mod axis;
pub mod fitted;
pub mod life;
pub mod months;
mod readout;
pub mod wear;

use askama::Template;
use askama::filters::HtmlSafe;
pub use axis::Axis;
use readout::Readouts;

#[derive(Template)]
#[template(path = "widgets/chart.html")]
pub struct Chart {
    /// What it shows, for those who cannot see it.
    description: String,
    x: Axis,
    y: Axis,
    shapes: Vec<Shape>,
    /// Each point's place and class.
    dots: Vec<(f64, f64, &'static str)>,
    legend: Vec<Key>,
    readouts: Readouts,
}

impl HtmlSafe for Chart {}

struct Shape {
    class: String,
    path: String,
}

struct Key {
    label: String,
    kind: &'static str,
    style: &'static str,
}

/// Pairs of x and y.
pub trait Points: IntoIterator<Item = (f64, f64)> {}

impl<T: IntoIterator<Item = (f64, f64)>> Points for T {}

/// Classes in the stylesheet, for the first series, the second, and so on.
pub const STYLES: [&str; 6] = ["s1", "s2", "s3", "s4", "s5", "s6"];
/// The class for a guide, such as a limit or a zero line.
pub const GUIDE: &str = "guide";

/// Each value at its place on a category axis.
pub fn in_order<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (f64, T)> {
    (0..).map(f64::from).zip(values)
}

/// Layers are drawn in the order added. One with an empty label stays out of the legend.
impl Chart {
    pub fn new(description: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            description: description.into(),
            x,
            y,
            shapes: Vec::new(),
            dots: Vec::new(),
            legend: Vec::new(),
            readouts: Readouts::default(),
        }
    }

    pub fn line(self, label: &str, style: &'static str, points: impl Points) -> Self {
        let points = Vec::from_iter(points);
        let path = self.path(points.iter().copied());
        self.read_out(label, points.into_iter().map(|(x, y)| (x, y, y)))
            .with(label, "line", style, path)
    }

    /// Named lines, each in the next of `styles`.
    pub fn lines<'a>(
        mut self,
        styles: &[&'static str],
        lines: impl IntoIterator<Item = (&'a str, Vec<(f64, f64)>)>,
    ) -> Self {
        for ((label, points), style) in lines.into_iter().zip(styles) {
            self = self.line(label, style, points);
        }
        self
    }

    pub fn line_with_dots(self, label: &str, style: &'static str, points: impl Points) -> Self {
        let points = Vec::from_iter(points);
        self.line(label, style, points.clone())
            .dots("", style, points)
    }

    /// The area inside an outline.
    pub fn area(self, label: &str, style: &'static str, outline: impl Points) -> Self {
        let path = self.path(outline);
        let closed = if path.is_empty() { path } else { path + "Z" };
        self.with(label, "area", style, closed)
    }

    /// The area between a low and a high value at each x.
    pub fn band(self, label: &str, style: &'static str, ranges: &[(f64, f64, f64)]) -> Self {
        let lows = ranges.iter().map(|&(x, low, _)| (x, low));
        let highs = ranges.iter().rev().map(|&(x, _, high)| (x, high));
        self.area(label, style, lows.chain(highs))
            .read_out(label, ranges.iter().copied())
    }

    /// A bar from a low to a high value at each place of a category axis.
    pub fn bars(
        self,
        label: &str,
        style: &'static str,
        bars: impl IntoIterator<Item = (f64, f64, f64)>,
    ) -> Self {
        let outline = |(x, low, high): (f64, f64, f64)| {
            let (left, right) = (x - 0.35, x + 0.35);
            self.path([(left, low), (left, high), (right, high), (right, low)]) + "Z"
        };
        let bars = Vec::from_iter(bars);
        let seen = bars.iter().copied().filter(|(_, low, high)| low != high);
        let path = seen.map(outline).collect();
        let heights = bars
            .iter()
            .map(|&(x, low, high)| (x, high - low, high - low));
        self.read_out(label, heights)
            .with(label, "bar", style, path)
    }

    /// A bar from zero at each place of a category axis.
    pub fn columns(
        self,
        label: &str,
        style: &'static str,
        heights: impl Iterator<Item = f64>,
    ) -> Self {
        self.bars(label, style, in_order(heights).map(|(x, y)| (x, 0.0, y)))
    }

    /// A range from a low to a high value at each place of a category axis.
    pub fn whiskers(self, label: &str, ranges: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let whisker = |(x, low, high): (f64, f64, f64)| {
            let cap = |y| self.path([(x - 0.12, y), (x + 0.12, y)]);
            self.path([(x, low), (x, high)]) + &cap(low) + &cap(high)
        };
        let ranges = Vec::from_iter(ranges);
        let path = ranges.iter().copied().map(whisker).collect();
        self.read_out(label, ranges)
            .with(label, "line", "whisker", path)
    }

    pub fn dots(mut self, label: &str, style: &'static str, points: impl Points) -> Self {
        let is_inside = |percent| (0.0..=100.0).contains(&percent);
        let points = Vec::from_iter(points);
        for &point in &points {
            if let Some((x, y)) = self
                .place(point)
                .filter(|&(x, y)| is_inside(x) && is_inside(y))
            {
                self.dots.push((x, y, style));
            }
        }
        self.read_out(label, points.into_iter().map(|(x, y)| (x, y, y)))
            .with(label, "dot", style, String::new())
    }

    /// A level across the whole plot.
    pub fn level(self, label: &str, y: impl Into<Option<f64>>) -> Self {
        let Some(y) = y.into() else { return self };
        let path = self.path(self.x.ends().map(|x| (x, y)));
        self.with(label, "line", GUIDE, path)
    }

    /// An upright across the whole plot.
    pub fn upright(self, label: &str, x: impl Into<Option<f64>>) -> Self {
        let Some(x) = x.into() else { return self };
        let path = self.path(self.y.ends().map(|y| (x, y)));
        self.with(label, "line", GUIDE, path)
    }

    fn read_out(mut self, label: &str, ranges: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.readouts.add(label, [&self.x, &self.y], ranges);
        self
    }

    fn with(mut self, label: &str, kind: &'static str, style: &'static str, path: String) -> Self {
        if !path.is_empty() {
            let class = format!("{kind} {style}");
            self.shapes.push(Shape { class, path });
        }
        if !label.is_empty() {
            let label = label.to_owned();
            self.legend.push(Key { label, kind, style });
        }
        self
    }

    fn path(&self, points: impl Points) -> String {
        let places = points.into_iter().filter_map(|point| self.place(point));
        places
            .enumerate()
            .map(|(index, (x, y))| format!("{}{x} {y}", if index == 0 { 'M' } else { 'L' }))
            .collect()
    }

    fn place(&self, (x, y): (f64, f64)) -> Option<(f64, f64)> {
        let rounded = |percent: f64| (percent * 100.0).round() / 100.0;
        let (x, y) = (self.x.percent(x), 100.0 - self.y.percent(y));
        (!x.is_nan() && !y.is_nan()).then(|| (rounded(x), rounded(y)))
    }
}
