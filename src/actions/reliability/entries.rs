//! Stating alert levels, and keeping investigations.

use chrono::Months;

use super::PROGRAMME;
use super::report::{ReportRequest, ReportSources, Tallies};
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::{Error, Fate, Gaps, Result};
use crate::domain::account::Actor;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::domain::reliability::{Investigation, LevelEntry, RateSubject};
use crate::domain::words::counted;
use crate::domain::{AircraftTypeId, ComponentId, Date, InvestigationId};
use crate::planning::reliability::RateLine;
use crate::store::programme::{self, SubjectIds};
use crate::store::{self, Connection, Pool};
use crate::wording::reliability as words;
use crate::wording::{InWords, month};

pub async fn state_level(pool: &Pool, actor: &Actor, entry: &LevelEntry) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, Some(&entry.reason)).await?;
    let fate = write_level(change.db(), &mut Catalogue::default(), entry).await?;
    if fate != Fate::AlreadyThere {
        let (subject, from) = (words::subject_of_entry(&entry.subject), month(entry.from));
        change
            .commit(&format!(
                "Set the alert level of {subject} from {from}: {}",
                entry.in_words()
            ))
            .await?;
    }
    Ok(fate)
}

/// States each level that is still worked out, as it stands at `from` or at the last whole month, for 12 months.
pub async fn fix_levels(pool: &Pool, actor: &Actor, from: Date, reason: &str) -> Result<()> {
    let mut snapshot = store::snapshot(pool).await?;
    let request = ReportRequest {
        tallies: Tallies::Afresh,
        ..ReportRequest::new(None, actor.today)
    };
    let (last_whole, programme) = request.programme(&mut snapshot).await?;
    let sources =
        ReportSources::of_rates(&mut snapshot, &request, last_whole.min(from), &programme).await?;
    snapshot.commit().await?;
    let (report, until) = (sources.report(&programme), from + Months::new(11));
    let entry = |line: &RateLine| {
        let level = line
            .level_to_fix(from, &programme)
            .filter(|_| !line.subject.is_general())?;
        let rounded = |it: f64| format!("{it:.3e}").parse().unwrap_or(it);
        Some(LevelEntry {
            subject: line.subject.clone(),
            level: level.month.map(rounded),
            level_3_months: level.three_months.map(rounded),
            clock: Some(line.clock),
            sigmas: None,
            from,
            until: Some(until),
            reason: reason.to_owned(),
        })
    };
    let entries = Vec::from_iter(report.lines().filter_map(entry));
    if entries.is_empty() {
        let why = "there is no level to fix: each level is already stated, or has less than 9 months of records";
        return Err(Problem::of_form(why).into());
    }
    let (mut change, mut catalogue) = (
        Change::begin(pool, actor, Some(reason)).await?,
        Catalogue::default(),
    );
    for entry in &entries {
        write_level(change.db(), &mut catalogue, entry).await?;
    }
    let levels = counted(entries.len(), "alert level");
    change
        .commit(&format!(
            "Fixed {levels} from {} to {}",
            month(from),
            month(until)
        ))
        .await
}

/// Updates the one with `id`, or else the one about the same thing and month, or else opens one.
pub async fn investigate(
    pool: &Pool,
    actor: &Actor,
    id: Option<InvestigationId>,
    entry: Investigation,
    gaps: Gaps,
) -> Result<(Fate, InvestigationId)> {
    let mut change = Change::begin(pool, actor, None).await?;
    let (title, is_closed) = (words::title(&entry), entry.closed_on.is_some());
    let (fate, id) =
        write_investigation(change.db(), &mut Catalogue::default(), id, entry, gaps).await?;
    let verb = match fate {
        Fate::AlreadyThere => return Ok((fate, id)),
        Fate::Added => "Opened",
        Fate::Updated if is_closed => "Closed",
        Fate::Updated => "Updated",
    };
    change
        .commit(&format!("{verb} the investigation of {title}"))
        .await?;
    Ok((fate, id))
}

/// It replaces any about the same subject from the same month.
pub(in crate::actions) async fn write_level(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    entry: &LevelEntry,
) -> Result<Fate> {
    store::server::lock(db, PROGRAMME).await?;
    let ids = ids_of(db, catalogue, &entry.subject).await?;
    let (id, known) = programme::level_like(db, ids, entry).await?.unzip();
    let fate = Fate::of(known.as_ref(), entry);
    if fate != Fate::AlreadyThere {
        programme::save_level(db, id, ids, entry).await?;
    }
    Ok(fate)
}

pub(in crate::actions) async fn write_investigation(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    id: Option<InvestigationId>,
    mut entry: Investigation,
    gaps: Gaps,
) -> Result<(Fate, InvestigationId)> {
    store::server::lock(db, PROGRAMME).await?;
    let ids = ids_of(db, catalogue, &entry.subject).await?;
    if let Some((component, serial)) = ids.component.zip(entry.serial.as_ref())
        && !store::fleet::has_unit(db, component, serial).await?
    {
        return Err(Problem::invalid(
            "serial",
            format!("{serial} is not on record for this component type"),
        )
        .into());
    }
    let alike = programme::investigation_like(db, ids, &entry).await?;
    if id.is_some_and(|id| !alike.is_empty() && !alike.contains(&id)) {
        return Err(Problem::conflict(
            "month",
            "already has another investigation of the same subject",
        )
        .into());
    }
    let id = id.or(alike.first().copied());
    let known = match id {
        Some(id) => {
            let mut all = programme::investigations(db).await?.into_iter();
            Some(all.find(|it| it.id == id).ok_or(Error::NotFound)?)
        }
        None => None,
    };
    if let Some(known) = known.as_ref().filter(|it| alike.contains(&it.id)) {
        // It may have been named in another spelling.
        entry.subject = known.facts.subject.clone();
        if gaps == Gaps::AreKept {
            entry = entry.or(&known.facts);
        }
    }
    let lacks = entry.lacks();
    if !lacks.is_empty() {
        return Err(lacks.into());
    }
    Ok(
        match (Fate::of(known.as_ref().map(|it| &it.facts), &entry), id) {
            (Fate::AlreadyThere, Some(id)) => (Fate::AlreadyThere, id),
            (fate, _) => (
                fate,
                programme::save_investigation(db, id, ids, &entry).await?,
            ),
        },
    )
}

/// A misspelt name must not become a component type, whose level would then hold for nothing.
async fn ids_of(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    subject: &RateSubject,
) -> Result<SubjectIds> {
    let names = [
        (
            &subject.component,
            ListedKind::Component,
            "component",
            "a component type",
        ),
        (
            &subject.aircraft_type,
            ListedKind::AircraftType,
            "type",
            "a type of aircraft",
        ),
    ];
    let mut ids = [None; 2];
    for (id, (name, kind, field, what)) in ids.iter_mut().zip(names) {
        if let Some(name) = name {
            let unknown = || Problem::invalid(field, format!("{name} is not {what}"));
            *id = Some(
                catalogue
                    .look_up(db, kind, name)
                    .await?
                    .1
                    .ok_or_else(unknown)?,
            );
        }
    }
    Ok(SubjectIds {
        component: ids[0].map(ComponentId),
        aircraft_type: ids[1].map(AircraftTypeId),
    })
}
