//! What the analysis pages share: reading the slice, the form, and the links between them.

use std::collections::BTreeSet;

use askama::Template;

use super::blocks::{Block, Blocks};
use super::slicing::{self, Levels, SLICE_FIELDS, is_given};
use crate::actions::planning::load_for_analysis;
use crate::actions::{Result, compute};
use crate::domain::fields::Entry;
use crate::domain::fleet::{AgeFrom, ComponentDetails};
use crate::domain::life::Factor;
use crate::domain::quantity::{Clock, with_commas};
use crate::domain::words::words;
use crate::domain::{ComponentId, Date};
use crate::models::life::Options;
use crate::planning::analysis::options::{self, BOUNDS, METHODS, MODELS, RANKS, Vocabulary};
use crate::planning::analysis::{Explanatory, Selection, SeriesOf, Slice};
use crate::planning::records::FleetUsage;
use crate::web::count_cache::is_log_long;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, reloading_if};
use crate::web::pages::component::Header;
use crate::wording::{analysis as wording, capitalised, sentences};

const METHOD_FIELDS: &[&str] = &[
    "dist",
    "method",
    "ranks",
    "t0_factor",
    "shape",
    "bounds",
    "confidence",
];

words! {
    AnalysisTab {
        Fit = "fit",
        Compare = "compare",
        Positions = "positions",
        Worksheet = "worksheet",
        Networks = "networks",
        Series = "series",
        Repairs = "repairs",
        Records = "records",
        History = "history",
    }
}

impl AnalysisTab {
    /// Whether it fits the model that the address asks for.
    fn fits(self) -> bool {
        matches!(self, Self::Fit | Self::Positions | Self::Worksheet)
    }

    /// Whether it has nothing to show without lives of known age.
    fn needs_ages(self) -> bool {
        self.fits() || matches!(self, Self::Compare | Self::Networks | Self::Repairs)
    }

    fn usual_options(self) -> Options {
        match self {
            Self::Positions | Self::Worksheet => options::papers(),
            _ => Options::default(),
        }
    }

    /// Its address, with the slice and the method of this request, and these changes to them.
    pub fn link(self, request: &RequestContext, changes: &[(&'static str, String)]) -> String {
        let id: ComponentId = request.id().unwrap_or_default();
        let path = match self {
            Self::Fit => format!("/components/{id}/analysis"),
            _ => format!("/components/{id}/analysis/{self}"),
        };
        let fields = SLICE_FIELDS.iter().chain(METHOD_FIELDS);
        let kept = fields.filter(|field| changes.iter().all(|(changed, _)| changed != *field));
        let kept = kept.map(|&field| (field, request.query.text(field).to_owned()));
        url(&path, kept.chain(changes.iter().cloned()))
    }
}

/// What a view is drawn from.
pub struct Subject<'a> {
    pub request: &'a RequestContext,
    pub component: &'a ComponentDetails,
    pub fleet: &'a FleetUsage,
    /// Which life model plans use and why, as of the latest refit.
    pub planned_with: Vec<String>,
    pub as_of: Date,
    pub slice: Slice,
    pub selection: Selection,
    pub options: Options,
    /// The page may take as long as it needs: it is a download, or the log is short.
    pub may_wait: bool,
}

impl Subject<'_> {
    pub fn name(&self) -> String {
        let measure = wording::measure(&self.selection);
        format!("{} · {measure}", slicing::name(&self.slice))
    }

    pub fn age_label(&self) -> String {
        format!("Age, in {}", wording::measure(&self.selection))
    }
}

#[derive(Template)]
#[template(path = "analysis/page.html")]
struct AnalysisPage {
    shell: PageShell,
    header: Header,
    view: AnalysisTab,
    path: String,
    /// Each view's address and label, and whether it is this one.
    views: Vec<(String, String, bool)>,
    form: Form,
    /// Missing where the view takes no slice.
    levels: Option<Levels>,
    blocks: Blocks,
}

pub async fn show(
    request: RequestContext,
    view: AnalysisTab,
    draw: fn(&Subject) -> Result<Blocks>,
) -> Reply {
    let mut form = request.filters();
    let usual = view.usual_options();
    let asked = form.accepted(|fields| (Slice::take(fields), options::take(fields, usual)))?;
    let (header, plan, records, is_long) = {
        let db = &mut *request.db().await?;
        let (header, plan) = Header::load(&request, db).await?;
        let to = asked.as_ref().and_then(|(slice, _)| slice.to);
        let records = load_for_analysis(db, header.component.id, to, request.today).await?;
        (header, plan, records, is_log_long(db).await?)
    };
    let fits = plan.iter().flat_map(|plan| &plan.fits);
    let planned_with = sentences(fits.flat_map(|fit| &fit.planned_with));
    let work = move || {
        let drawn = asked.map(|(slice, options)| {
            let subject = Subject {
                request: &request,
                component: records.component(),
                fleet: &records.fleet,
                planned_with,
                as_of: records.as_of(),
                selection: records.select(&slice)?,
                slice,
                options,
                may_wait: !is_long || request.wants_file(),
            };
            let records = &subject.selection.records;
            if records.is_empty() {
                Ok(nothing())
            } else if view.needs_ages() && records.iter().all(|it| it.observed.is_none()) {
                Ok(all_left_out(&subject))
            } else {
                draw(&subject)
            }
        });
        let blocks = form.unless_refused(drawn.transpose())?.flatten();
        let (levels, blocks) = (Levels::of(&records), blocks.unwrap_or_default());
        respond(&request, view, header, form, Some(levels), blocks)
    };
    compute(work).await?
}

pub fn respond(
    request: &RequestContext,
    view: AnalysisTab,
    header: Header,
    form: Form,
    levels: Option<Levels>,
    blocks: Blocks,
) -> Reply {
    if let Some(sheet) = &blocks.sheet {
        let about = [
            header.component.details.name.as_str(),
            request.query.text("aircraft"),
        ];
        return request.download_about(&about, view.as_str(), sheet);
    }
    let link = |&it: &AnalysisTab| (it.link(request, &[]), capitalised(it), it == view);
    let page = AnalysisPage {
        shell: request.shell(),
        path: request.uri.path().to_owned(),
        views: AnalysisTab::ALL.iter().map(link).collect(),
        header,
        view,
        form,
        levels,
        blocks,
    };
    reloading_if(page.blocks.is_training, html_with(&page.form, &page))
}

fn nothing() -> Blocks {
    let advice =
        "No record is in this selection. Widen the selection, or log or import some removals.";
    Blocks::of(Block::Notice(advice.into()))
}

fn all_left_out(subject: &Subject) -> Blocks {
    let records = &subject.selection.records;
    let reasons = BTreeSet::from_iter(records.iter().map(|it| wording::because(it.why)));
    Blocks::of(Block::Lead {
        eyebrow: subject.name(),
        headline: "No fit.".into(),
        summary: format!(
            "Every record in this selection ({}) was left out, because {}.",
            with_commas(records.len()),
            Vec::from_iter(reasons).join(", or ")
        ),
        details: vec!["The Records tab lists them. Under Which records, try another choice for Age in or Age since.".into()],
    })
}

fn offered<T>(choice: &Vocabulary<T>) -> Vec<(String, String)> {
    let choices = choice.0.iter();
    choices
        .map(|(_, word, name)| (word.to_string(), capitalised(name)))
        .collect()
}
