//! Random entries, corrections, voidings, imports and undos, with the state checked after each.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::small_fleet;
use crate::support::{Client, Site, days_ago};

const STEPS: usize = 60;
const SERIALS: [&str; 9] = ["T1", "T3", "U1", "U3", "A", "B", "C", "", ""];

struct Walk<'a> {
    site: &'a Site,
    client: Client,
    rng: Xoshiro256PlusPlus,
}

impl Walk<'_> {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices.choose(&mut self.rng).unwrap().to_string()
    }

    fn entry(&mut self) -> Vec<(&'static str, String)> {
        vec![
            ("aircraft", self.pick(&["N1", "N2"])),
            ("component", "tire".into()),
            ("position", self.pick(&["1", "3"])),
            ("date", days_ago(self.rng.gen_range(0..8)).to_string()),
            ("serial_on", self.pick(&SERIALS)),
            ("type", self.pick(&["unscheduled", "scheduled", "other"])),
        ]
    }

    /// The correction form of any entry that stands.
    fn any_entry(&mut self) -> String {
        let paths = "select '/removals/' || id from removals where not voided
             union all select '/installations/' || id from installations where not voided and id > 8 order by 1";
        let paths = self.site.sql(paths).unwrap();
        paths
            .choose(&mut self.rng)
            .map_or("/installations/1", |it| it)
            .to_owned()
            + "/correct"
    }

    /// Says whether it was saved. A refusal must be one that people can read.
    fn send(&self, page: &str, action: &str, typed: &[(&str, String)]) -> bool {
        let typed = Vec::from_iter(typed.iter().map(|(name, value)| (*name, value.as_str())));
        let answer =
            self.client
                .submit_and_confirm(action, &self.client.page(page), "main form", &typed);
        assert!(
            [303, 409, 422].contains(&answer.status),
            "{action} {typed:?}: {}",
            answer.status
        );
        answer.status == 303
    }

    fn step(&mut self) -> (&'static str, bool) {
        let mut entry = self.entry();
        let reason = ("reason", "at random".to_owned());
        match self.rng.gen_range(0..12) {
            0..=4 => {
                entry.push(("donor", self.pick(&["left empty", "swapped"])));
                match self.rng.gen_range(0..4) {
                    0 => entry.extend([("serial_on", String::new()), ("left_empty", "yes".into())]),
                    1 => entry.push(("type", "fit".into())),
                    _ => {}
                }
                ("entry", self.send("/log?aircraft=N1", "/log", &entry))
            }
            5..=7 => {
                entry.extend([
                    ("serial", self.pick(&SERIALS)),
                    ("serial_off", self.pick(&SERIALS)),
                ]);
                let (path, changed) = (
                    self.any_entry(),
                    entry.choose(&mut self.rng).unwrap().clone(),
                );
                ("correction", self.send(&path, &path, &[changed, reason]))
            }
            8 => {
                let path = self.any_entry();
                (
                    "voiding",
                    self.send(&path, &path, &[("action", "void".into()), reason]),
                )
            }
            9 | 10 => {
                let (header, row): (Vec<_>, Vec<_>) = entry.into_iter().unzip();
                let run = self
                    .site
                    .import(&[&format!("{}\n{}", header.join(","), row.join(","))]);
                assert!(!run.stderr.contains("PostgreSQL"), "{run:?}");
                ("import", run.code == Some(0))
            }
            _ => {
                let imports = self.site.sql("select id::text from imports where stage = 'imported' and id > 1 order by id").unwrap();
                let undo = |id: &String| self.site.run(&["imports", "undo", id]);
                let run = imports.choose(&mut self.rng).map(undo);
                assert!(
                    run.iter().all(|it| !it.stderr.contains("PostgreSQL")),
                    "{run:?}"
                );
                ("undo", run.is_some_and(|it| it.code == Some(0)))
            }
        }
    }
}

fn fitments(site: &Site) -> Vec<String> {
    site.sql("select (to_jsonb(f) - 'id')::text from fitments f order by 1")
        .unwrap()
}

/// Undoing an import deletes the fitments of each component type in it, and pairs all its events.
fn rebuilt(site: &Site) -> Vec<String> {
    site.import(&[&format!(
        "aircraft,component,date\nSPARE,tire,{}",
        days_ago(1)
    )])
    .succeeded();
    site.ok(&[
        "imports",
        "undo",
        &site.value("select max(id) from imports"),
    ]);
    fitments(site)
}

#[test]
fn no_unit_is_ever_in_two_places_and_the_state_equals_a_rebuild_from_the_events() {
    let site = small_fleet();
    site.add_user("mechanic");
    let server = site.serve_with(&["--no-worker"]);
    let rng = Xoshiro256PlusPlus::seed_from_u64(13);
    let mut walk = Walk {
        site: &site,
        client: server.sign_in("mechanic"),
        rng,
    };
    let (mut before, mut saved) = (fitments(&site), Vec::new());
    for step in 0..STEPS {
        let (kind, is_saved) = walk.step();
        let after = fitments(&site);
        if is_saved {
            saved.push(kind);
            assert_eq!(after, rebuilt(&site), "step {step}, {kind}");
        } else {
            assert_eq!(after, before, "step {step}, a refused {kind}");
        }
        let overlaps = "select count(*) from fitments a join fitments b on a.id < b.id and not (a.is_lost or b.is_lost)
             and (a.serial = b.serial or (a.aircraft_id, a.position) = (b.aircraft_id, b.position))
             and coalesce(a.on_date, a.off_date) < coalesce(b.off_date, 'infinity')
             and coalesce(b.on_date, b.off_date) < coalesce(a.off_date, 'infinity')
             and a.on_date is not null and b.on_date is not null";
        assert_eq!(site.value(overlaps), "0", "step {step}, {kind}");
        before = after;
    }
    for kind in ["entry", "correction", "voiding", "import", "undo"] {
        assert!(saved.contains(&kind), "no {kind} was saved: {saved:?}");
    }
}
