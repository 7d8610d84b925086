//! Records with holes and mistakes in them, of simulated fleets whose true demand is known.

use std::ops::Range;

use onwing::models::life::{Curve, Weibull};
use onwing::simulate::{Random, SimulatedEvent};
use rand::{Rng, SeedableRng};
use serde_json::Value;

use super::forecast_of;
use crate::fleets::{self, file, fly, lasting};
use crate::support::{Site, assert_near, days_ago};

const HOURS_A_DAY: i64 = 8;
/// Of [`TIRES`]: 20 positions that fly 2,920 h, over a mean life of 1,339 h.
const TIRES_A_YEAR: f64 = 43.6;

#[derive(Clone, Copy)]
struct Fleet {
    aircraft: usize,
    positions: usize,
    life: Weibull,
    /// How many days ago its records begin and end.
    begins: i64,
    ends: i64,
}

const TIRES: Fleet = Fleet {
    aircraft: 5,
    positions: 4,
    life: Weibull {
        beta: 3.0,
        eta: 1500.0,
        t0: 0.0,
    },
    begins: 1200,
    ends: 0,
};

fn aircraft(numbers: Range<u32>, hours_a_day: i64) -> String {
    file(
        "aircraft,type,hours_per_day",
        numbers.map(|it| format!("N{it},jet,{hours_a_day}")),
    )
}

impl Fleet {
    /// Each life is a whole number of days.
    fn simulate(self, write: impl Fn(&[SimulatedEvent]) -> String) -> String {
        let (start, last_day) = (days_ago(self.begins), (self.begins - self.ends) as usize);
        let hours = HOURS_A_DAY as f64;
        let fleet = fleets::steady("N", 0..self.aircraft, start, last_day, hours);
        let (tire, random) = (fleets::plain("tire"), &mut Random::seed_from_u64(1));
        write(&fly(
            &tire,
            &fleet,
            self.positions,
            random,
            |_, day, random| {
                let days = 1.0 + (self.life.quantile(random.r#gen()) / hours).floor();
                // The figures by scipy rest on these very draws, which skip one between positions.
                if day + days as usize > last_day {
                    random.r#gen::<f64>();
                }
                lasting(days * hours)
            },
        ))
    }

    fn installations(self) -> String {
        self.simulate(|it| {
            fleets::installations("aircraft,component,position,installed_on,hours", it)
        })
    }

    fn removals(self) -> String {
        self.simulate(|it| fleets::removals("aircraft,component,position,date,hours", it))
    }

    fn usage(self, ends: i64) -> String {
        let days = (ends..self.begins).step_by(30);
        let rows = days.flat_map(|ago| {
            let hours = HOURS_A_DAY * (self.begins - ago);
            (0..self.aircraft).map(move |it| format!("N{it},{},{hours}", days_ago(ago)))
        });
        file("aircraft,date,hours", rows)
    }

    fn site(self, others: &[&str]) -> Site {
        Site::with(&[&[&*self.installations(), &self.removals()], others].concat())
    }
}

/// The year's forecast is within 15% of `truth`, and has each of `notes`.
#[track_caller]
fn assert_forecast(site: &Site, truth: f64, notes: &[&str]) {
    let forecast = forecast_of(site, "tire", &[]);
    assert_near(&forecast["mean"], truth, 0.15 * truth);
    for note in notes {
        assert!(
            forecast["notes"].to_string().contains(note),
            "{}",
            forecast["notes"]
        );
    }
}

fn units(site: &Site) -> Vec<Value> {
    serde_json::from_value(site.json(&["schedule"])["units"].take()).unwrap()
}

#[test]
fn aircraft_that_have_had_no_removal_count_as_survivors_without_a_usage_file() {
    let fleet = Fleet {
        aircraft: 40,
        positions: 1,
        life: Weibull::new(2.0, 16_000.0),
        ..TIRES
    };
    // By scipy, with the survivors counted to the end of the log, or with planned rates to today.
    for (others, eta) in [(&[][..], 11_011.9), (&[&*aircraft(0..40, 8)], 12_452.9)] {
        let fit = fleet.site(others).json(&["refit"])["components"]["tire"]["fits"][0].take();
        assert!(fit["suspensions"].as_u64() >= Some(39), "{fit}");
        assert_near(&fit["weibull"]["eta"]["value"], eta, 1.0);
    }
}

#[test]
fn a_unit_past_its_limit_is_overdue_however_quiet_the_records() {
    let limit = "component,clock,hard_limit\ntire,hours,3000";
    let fitted = (0..5).map(|it| format!("N{it},tire,1,{}", days_ago(440 + it)));
    let site = Site::with(&[
        &aircraft(0..5, 8),
        limit,
        &file("aircraft,component,position,installed_on", fitted),
    ]);
    let assert_overdue = || {
        assert_eq!(
            Vec::from_iter(units(&site).iter().map(|it| it["status"].clone())),
            ["overdue"; 5]
        );
        assert_eq!(forecast_of(&site, "tire", &["--horizon", "30d"])["low"], 5);
    };
    assert_overdue();

    let fleet = Fleet {
        begins: 440,
        ..TIRES
    };
    site.import(&[
        &fleet.usage(200),
        &Fleet {
            aircraft: 4,
            ..fleet
        }
        .usage(0),
    ])
    .succeeded();
    assert_overdue();
}

#[test]
fn two_mistyped_totals_do_not_lengthen_every_life() {
    let today = days_ago(0);
    let typos = format!(
        "aircraft,component,position,date,hours\nN0,tire,1,{today},96000\nN0,tire,2,{today},96008"
    );
    let site = Fleet { ends: 1, ..TIRES }.site(&[&typos]);
    assert_forecast(
        &site,
        TIRES_A_YEAR,
        &["hours recorded for N0 are far out of sequence"],
    );
}

#[test]
fn hours_flown_each_month_are_not_taken_for_totals() {
    let rows = [240, 250, 230, 245, 238, 255, 231].into_iter().zip(0..);
    let usage = file(
        "aircraft,date,hours",
        rows.map(|(hours, at)| format!("N1,{},{hours}", days_ago(300 - 30 * at))),
    );
    Site::new()
        .import(&[&usage])
        .refused(&["line 2", "running totals"]);
}

#[test]
fn an_arrived_aircraft_keeps_its_other_positions_once_one_has_a_removal() {
    let arrived = (5..10).map(|it| format!("N{it},jet,8,{}", days_ago(110)));
    let removed = (5..10).map(|it| format!("N{it},tire,1,{}", days_ago(5)));
    let site = TIRES.site(&[
        &aircraft(0..5, 8),
        &file("aircraft,type,hours_per_day,arrives_on", arrived),
        &file("aircraft,component,position,date", removed),
        &aircraft(10..11, 8),
    ]);
    assert_forecast(
        &site,
        2.0 * TIRES_A_YEAR,
        &[
            "15 units on aircraft that will join",
            "No unit is on record for N10",
        ],
    );
}

#[test]
fn the_flying_now_planned_does_not_rewrite_the_past() {
    let dates_only =
        [TIRES.installations(), TIRES.removals()].map(|it| it.replacen("hours", "unused", 1));
    let site = Site::with(&[
        &dates_only[0],
        &dates_only[1],
        &aircraft(0..1, 0),
        &aircraft(1..5, 8),
    ]);
    assert_forecast(&site, 0.8 * TIRES_A_YEAR, &[]);

    let backtest = |hours_a_day| {
        TIRES
            .site(&[&aircraft(0..5, hours_a_day)])
            .json(&["backtest", "--quarters", "2"])
    };
    assert_eq!(backtest(8), backtest(12));
}

#[test]
fn a_grounded_fleet_needs_no_spares_even_where_ages_are_in_days() {
    let dates_only =
        [TIRES.installations(), TIRES.removals()].map(|it| it.replacen("hours", "unused", 1));
    let grounded = (0..5).map(|it| format!("N{it},{},{},0", days_ago(0), days_ago(-400)));
    let site = Site::with(&[
        &dates_only[0],
        &dates_only[1],
        &file("aircraft,month,until,hours", grounded),
    ]);
    assert_eq!(forecast_of(&site, "tire", &[])["mean"], 0.0);
}

#[test]
fn a_hole_in_the_log_is_not_taken_for_survival() {
    let history = Fleet {
        begins: 3000,
        ends: 1800,
        ..TIRES
    };
    let lately = format!(
        "aircraft,component,position,date\nN0,tire,1,{}",
        days_ago(1)
    );
    assert_forecast(
        &history.site(&[&lately]),
        TIRES_A_YEAR,
        &["as a gap in the records, and leaves it out"],
    );

    let unlogged = Fleet {
        begins: 1600,
        ends: 400,
        ..TIRES
    };
    assert_forecast(
        &unlogged.site(&[&unlogged.usage(0)]),
        TIRES_A_YEAR,
        &["have stopped"],
    );
}

#[test]
fn removals_with_no_position_leave_ages_unknown_and_meet_a_limit_once() {
    let removals = TIRES.removals().replacen("position", "unused", 1);
    let site = Site::with(&[
        &TIRES.installations(),
        &removals,
        "component,clock,hard_limit\ntire,hours,2400",
    ]);
    assert_forecast(
        &site,
        TIRES_A_YEAR,
        &["The age of 20 fitted units is unknown"],
    );

    let site = Site::with(&[&removals]);
    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    client
        .page("/reliability")
        .says(&["aircraft hours, because the units on each aircraft are not on record"]);
}

#[test]
fn units_with_no_recent_record_are_listed_last_and_not_packaged() {
    let silent = Fleet {
        positions: 12,
        begins: 1600,
        ends: 900,
        ..TIRES
    };
    let files = [silent.installations(), silent.removals()].map(|it| it.replace('N', "G"));
    let site = TIRES.site(&[&files[0], &files[1]]);
    let (_server, client) = site.visit_as("viewer");
    site.finish_jobs();
    let pages = [1, 2].map(|page| client.page(&format!("/schedule?page={page}")));
    let statuses = pages
        .iter()
        .flat_map(|it| it.texts("td[data-label=Status]"));
    let is_silent = Vec::from_iter(statuses.map(|it| it == "No recent record"));
    assert_eq!(is_silent, [&[false; 20][..], &[true; 60]].concat());
    for (format, recent, silent) in [("csv", ",N", ",G"), ("ics", "SUMMARY:N", "SUMMARY:G")] {
        let file = client
            .page(&format!("/schedule/packages?format={format}"))
            .body;
        assert!(file.contains(recent) && !file.contains(silent), "{file}");
    }
}
