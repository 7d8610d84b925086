//! A simulated operator follows onwing's advice each week for three years, beside min-max levels from the
//! MTBUR and Poisson. See docs/benchmarks.md.
//!
//! `cargo bench --bench operator -- [SEED [SHORTAGE_COST]]`. With a cost of 0, none is given.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/fleets/mod.rs"]
mod fleets;
mod store;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/support/mod.rs"]
mod support;

use chrono::{Days, NaiveDate};
use fleets::{file, lasting, plain, steady};
use onwing::models::demand::Pmf;
use onwing::simulate::{Random, SimulatedComponent, SimulatedVendor};
use rand::{Rng, SeedableRng};
use rand_distr::Weibull;
use store::{Advice, Removal, STATIONS, Store, Terms};
use support::Site;

const TYPES: usize = 24;
/// Of a spare's price, for a year.
const HOLDING_RATE: f64 = 0.2;
/// The station of each aircraft.
const BASES: [usize; 14] = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3];
/// The days on record when the planning begins, and the day on which it ends.
const START: usize = 730;
const END: usize = START + 156 * 7;
/// Its mean turnaround is just what is promised.
const VENDOR: &[SimulatedVendor] = &[SimulatedVendor {
    name: "Vendor",
    slowness: 0.94,
    life_factor: 1.0,
}];

struct Part {
    terms: Terms,
    removals: Vec<Removal>,
    /// The day of each row of its log, and the row.
    log: Vec<(usize, String)>,
    installations: Vec<String>,
}

#[derive(Debug, Clone, Copy)]
struct Outcome {
    days_short: f64,
    money: f64,
}

fn main() {
    let mut numbers = std::env::args().filter_map(|it| it.parse::<u64>().ok());
    let (seed, shortage_cost) = (numbers.next().unwrap_or(1), numbers.next().unwrap_or(1000));
    let mut random = Random::seed_from_u64(seed);
    let parts = Vec::from_iter((0..TYPES).map(|number| simulate(number, &mut random)));
    let removals = parts
        .iter()
        .flat_map(|it| &it.removals)
        .filter(|it| it.day > START)
        .count();
    println!(
        "{removals} removals in three years.\n\n| levels | days of shortage | money tied up |"
    );
    let protections = [
        0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9999,
    ];
    let usual = protections.map(|protection| {
        let outcome = each_alone(&parts, |part, store, day| {
            min_max(part, store, day, protection)
        });
        println!(
            "| min-max at {protection} | {:.0} | {:.0} |",
            outcome.days_short, outcome.money
        );
        outcome
    });
    let beside_usual = |name: &str, it: Outcome| {
        let saved = money_at(&usual, it.days_short).map(|theirs| 100.0 * (1.0 - it.money / theirs));
        println!(
            "| {name} | {:.0} | {:.0}, which is {:.1}% less than min-max at equal days |",
            it.days_short,
            it.money,
            saved.unwrap_or(f64::NAN)
        );
    };
    // What the same costs would give to a planner who knew each part's rate over all five years.
    let with_hindsight = |part: &Part, store: &Store, _| {
        let holding = HOLDING_RATE * part.terms.price / 365.0;
        let protection = (1.0 - holding / shortage_cost as f64).clamp(0.5, 0.998);
        min_max(part, store, END, protection)
    };
    if shortage_cost > 0 {
        beside_usual("with hindsight", each_alone(&parts, with_hindsight));
    }
    let mut planner = Onwing::new(&parts, shortage_cost);
    beside_usual(
        "onwing",
        operate(&parts, |day, stores| planner.advise(day, stores)),
    );
}

/// Between the two outcomes that are nearest, by the logarithm of their days.
fn money_at(outcomes: &[Outcome], days_short: f64) -> Option<f64> {
    let mut pairs = outcomes.iter().zip(&outcomes[1..]);
    let (less, more) =
        pairs.find(|(less, more)| (more.days_short..less.days_short).contains(&days_short))?;
    let between = (less.days_short / days_short).ln() / (less.days_short / more.days_short).ln();
    Some(less.money + between * (more.money - less.money))
}

fn each_alone(parts: &[Part], plan: impl Fn(&Part, &Store, usize) -> Advice) -> Outcome {
    operate(parts, |day, stores| {
        Vec::from_iter(
            parts
                .iter()
                .zip(stores)
                .map(|(part, store)| plan(part, store, day)),
        )
    })
}

fn date(day: usize) -> NaiveDate {
    NaiveDate::from_ymd_opt(2021, 1, 1).unwrap() + Days::new(day as u64)
}

/// Dearer parts last longer. Every sixth is cheap, and is not repaired.
fn simulate(number: usize, random: &mut Random) -> Part {
    let is_rotable = !number.is_multiple_of(6);
    let price = if is_rotable {
        3000.0 * 100_f64.powf(random.r#gen())
    } else {
        100.0 * 10_f64.powf(random.r#gen())
    };
    let terms = Terms {
        name: format!("type {number:02}"),
        price: price.round(),
        lead_days: if is_rotable {
            random.gen_range(60..200)
        } else {
            random.gen_range(14..60)
        },
        repair_days: is_rotable.then(|| random.gen_range(12..55)),
    };
    let eta =
        250.0 * (price.max(3000.0) / 3000.0).powf(0.45) * 3_f64.powf(random.gen_range(-1.0..1.0));
    let (law, positions) = (
        Weibull::new(eta, random.gen_range(1.0..4.0)).unwrap(),
        random.gen_range(1..=4),
    );
    let component = SimulatedComponent {
        shop: terms
            .repair_days
            .map(|it| (it, 0.0, "repaired".parse().unwrap())),
        vendors: VENDOR,
        ..plain(&terms.name)
    };
    let fleet = steady("N", 0..BASES.len(), date(0), END, 1.0);
    let places = fleet
        .iter()
        .flat_map(|it| (1..=positions).map(move |at| (it, at)));
    let mut part = Part {
        terms,
        removals: Vec::new(),
        log: Vec::new(),
        installations: Vec::new(),
    };
    // The first units are part worn, by an amount that is not on record.
    let draw = |_, day, random: &mut Random| {
        lasting(1.0 + random.sample(law) * if day == 0 { random.r#gen() } else { 1.0 })
    };
    for event in component.fly(places, random, draw) {
        let row = fleets::row("aircraft,component,date,position", &event);
        if event.off.is_none() {
            part.installations.push(row);
            continue;
        }
        let station = BASES[event.aircraft.registration[1..].parse::<usize>().unwrap()];
        part.removals.push(Removal {
            day: event.day(),
            station,
            back_on: is_rotable.then_some(event.back_on),
        });
        part.log.push((event.day(), row));
    }
    part
}

/// The first week's orders are the first provisioning, and arrive at once.
fn operate(parts: &[Part], mut plan: impl FnMut(usize, &[Store]) -> Vec<Advice>) -> Outcome {
    let mut stores = Vec::from_iter(parts.iter().map(|_| Store::default()));
    for week in (START..END).step_by(7) {
        let advice = plan(week, &stores);
        for ((part, store), advice) in parts.iter().zip(&mut stores).zip(advice) {
            store.follow(advice, arrival(part, week));
            (week + 1..=week + 7).for_each(|day| store.pass(day, &part.removals));
        }
    }
    Outcome {
        days_short: stores.iter().map(|it| it.days_short as f64).sum(),
        money: parts
            .iter()
            .zip(&stores)
            .map(|(part, it)| part.terms.price * it.unit_days as f64)
            .sum::<f64>()
            / (END - START) as f64,
    }
}

fn arrival(part: &Part, ordered_on: usize) -> usize {
    ordered_on
        + if ordered_on == START {
            1
        } else {
            part.terms.lead_days
        }
}

/// Each store's minimum covers its own resupply time. What is not repaired is ordered for 90 days more.
fn min_max(part: &Part, store: &Store, day: usize, protection: f64) -> Advice {
    let daily = part.log.partition_point(|it| it.0 <= day) as f64 / day as f64;
    let level = |days: f64| Pmf::poisson(daily * days).quantile(protection) as i64;
    let share =
        |station| BASES.iter().filter(|&&it| it == station).count() as f64 / BASES.len() as f64;
    let levels = std::array::from_fn(|station| level(share(station) * STATIONS[station].1 as f64));
    let (days, batch) = part.terms.repair_days.map_or(
        (part.terms.lead_days + 7, (daily * 90.0).ceil() as i64),
        |it| (it, 0),
    );
    let lacking =
        level(days as f64) + levels.iter().sum::<i64>() - store.owned() - store.on_order();
    Advice {
        buy: if lacking > 0 {
            (lacking + batch) as usize
        } else {
            0
        },
        levels,
    }
}

/// It sees only what an operator would send it: the log, the counts and the orders.
struct Onwing<'a> {
    site: Site,
    parts: &'a [Part],
    /// The day of each movement, and its row.
    movements: Vec<(usize, String)>,
}

impl<'a> Onwing<'a> {
    fn new(parts: &'a [Part], shortage_cost: u64) -> Self {
        let site = Site::on("2026-01-01");
        let blank_if_zero = |figure: u64| {
            if figure == 0 {
                String::new()
            } else {
                figure.to_string()
            }
        };
        let component = |Part { terms: it, .. }: &Part| {
            let [repair_days, cost] =
                [it.repair_days.unwrap_or(0) as u64, shortage_cost].map(blank_if_zero);
            format!(
                "{},days,{},{},{repair_days},{cost}",
                it.name, it.price, it.lead_days
            )
        };
        site.import(&[
            &file(
                "component,clock,unit_cost,lead_days,repair_days,shortage_cost",
                parts.iter().map(component),
            ),
            &file(
                "station,transit_days",
                STATIONS.map(|(name, days)| format!("{name},{days}")),
            ),
            &file(
                "aircraft,base",
                BASES
                    .iter()
                    .enumerate()
                    .map(|(number, &it)| format!("N{number},{}", STATIONS[it].0)),
            ),
            &file(
                "aircraft,component,installed_on,position",
                parts.iter().flat_map(|it| it.installations.clone()),
            ),
        ])
        .succeeded();
        Self {
            site,
            parts,
            movements: Vec::new(),
        }
    }

    fn advise(&mut self, day: usize, stores: &[Store]) -> Vec<Advice> {
        self.send_records(day, stores);
        let plan = self
            .site
            .json(&["spares", "--as-of", &date(day).to_string()]);
        Vec::from_iter(self.parts.iter().map(|part| {
            let (name, stock) = (
                &part.terms.name,
                &plan["components"][&part.terms.name]["stock"],
            );
            let is_due = stock["purchase"]["order_by"]
                .as_str()
                .is_some_and(|it| *it < *date(day + 7).to_string());
            let buy = if is_due {
                stock["purchase"]["quantity"].as_u64().unwrap() as usize
            } else {
                0
            };
            if buy > 0 {
                let (due, number) = (arrival(part, day), self.movements.len());
                self.movements.push((
                    day + 1,
                    format!("{name},order,{buy},{},{},PO{number}", date(day), date(due)),
                ));
                self.movements.push((
                    due,
                    format!("{name},receive,{buy},{},,PO{number}", date(due)),
                ));
            }
            Advice {
                buy,
                levels: STATIONS.map(|it| stock["stations"][it.0]["level"].as_i64().unwrap()),
            }
        }))
    }

    fn send_records(&self, day: usize, stores: &[Store]) {
        let is_new = |it: &&(usize, String)| it.0 <= day && (day == START || it.0 + 7 > day);
        let mut counts = Vec::new();
        for (part, store) in self.parts.iter().zip(stores) {
            let shelves = [0, 1, 2, 3].map(|station| store.at(station).max(0));
            let in_repair = (store.owned() - shelves.iter().sum::<i64>()).max(0);
            for (at, on_hand) in shelves.iter().enumerate() {
                counts.push(format!(
                    "{},{},{on_hand},{},{}",
                    part.terms.name,
                    STATIONS[at].0,
                    if at == 0 { in_repair } else { 0 },
                    date(day)
                ));
            }
        }
        let movements = self
            .movements
            .iter()
            .filter(is_new)
            .map(|it| it.1.clone() + ",yes");
        self.site
            .import(&[
                &file(
                    "aircraft,component,date,position",
                    self.parts
                        .iter()
                        .flat_map(|it| &it.log)
                        .filter(is_new)
                        .map(|it| it.1.clone()),
                ),
                &file("component,station,on_hand,in_repair,date", counts),
                &file(
                    "component,movement,quantity,date,due_on,reference,precedes_count",
                    movements,
                ),
            ])
            .succeeded();
    }
}
