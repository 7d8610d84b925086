//! One choice from each of several menus: the least loss that fits into a limited room.

/// Bounds the exact search. Past it, the search keeps only the most promising partial answers.
const MOST_WORK: usize = 4_000_000;
const FEWEST_STATES: usize = 50;

#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub takes: f64,
    pub loses: f64,
}

/// A move along one menu's convex hull.
#[derive(Debug, Clone, Copy)]
pub struct HullStep {
    pub menu: usize,
    pub from: usize,
    pub to: usize,
    /// The fall in loss for each unit of room.
    worth: f64,
}

/// A partial answer, and how it came from one for the menus before.
#[derive(Clone, Copy)]
struct PartialAnswer {
    takes: f64,
    loses: f64,
    regret: f64,
    earlier: usize,
    choice: usize,
}

/// Each menu's least choice, and then every step, the best worth first. A menu's choices are in
/// order of the room that they take.
pub fn hull_steps(menus: &[Vec<Choice>]) -> (Vec<usize>, Vec<HullStep>) {
    let (mut least, mut steps) = (Vec::new(), Vec::new());
    for (menu, choices) in menus.iter().enumerate() {
        let worth = |from: usize, to: usize| {
            (choices[from].loses - choices[to].loses) / (choices[to].takes - choices[from].takes)
        };
        let mut hull = vec![0];
        for (at, choice) in choices.iter().enumerate() {
            if choice.loses >= choices[hull[hull.len() - 1]].loses {
                continue;
            }
            while let [.., before, last] = hull[..]
                && worth(before, last) < worth(last, at)
            {
                hull.pop();
            }
            hull.pop_if(|last| choices[*last].takes >= choice.takes);
            hull.push(at);
        }
        least.push(hull[0]);
        steps.extend(hull.windows(2).map(|it| HullStep {
            menu,
            from: it[0],
            to: it[1],
            worth: worth(it[0], it[1]),
        }));
    }
    steps.sort_by(|a, b| b.worth.total_cmp(&a.worth));
    (least, steps)
}

/// None if even the least choices take too much. Ranking by worth can strand room before one large
/// step, so it only gives the bound for an exact search.
pub fn best_within(menus: &[Vec<Choice>], room: f64) -> Option<Vec<usize>> {
    let room = room + 1e-12 * room.abs();
    let (mut chosen, steps) = hull_steps(menus);
    let mut left = room - total(menus, &chosen).takes;
    if left < 0.0 {
        return None;
    }
    let mut price = None;
    for step in steps {
        let more = menus[step.menu][step.to].takes - menus[step.menu][step.from].takes;
        if chosen[step.menu] == step.from && more <= left {
            (chosen[step.menu], left) = (step.to, left - more);
        } else {
            price.get_or_insert(step.worth);
        }
    }
    let better = price.and_then(|price| search(menus, room, price, total(menus, &chosen).loses));
    Some(better.unwrap_or(chosen))
}

fn total(menus: &[Vec<Choice>], chosen: &[usize]) -> Choice {
    let each = || menus.iter().zip(chosen).map(|(menu, &at)| menu[at]);
    Choice {
        takes: each().map(|it| it.takes).sum(),
        loses: each().map(|it| it.loses).sum(),
    }
}

/// An answer that loses less than `to_beat`, if there is one. With room at a `price`, a choice's
/// regret is how much dearer it is than its menu's cheapest. No answer loses less than
/// Σ cheapest − price·room + Σ regret, so few choices are left to try.
fn search(menus: &[Vec<Choice>], room: f64, price: f64, to_beat: f64) -> Option<Vec<usize>> {
    let priced = |it: &Choice| it.loses + price * it.takes;
    let cheapest = Vec::from_iter(
        menus
            .iter()
            .map(|it| it.iter().map(priced).fold(f64::INFINITY, f64::min)),
    );
    let most_regret = (to_beat + price * room - cheapest.iter().sum::<f64>()).max(0.0);
    let open = Vec::from_iter(menus.iter().zip(&cheapest).map(|(menu, cheapest)| {
        let regrets = menu.iter().map(|it| priced(it) - cheapest).enumerate();
        Vec::from_iter(regrets.filter(|it| it.1 <= most_regret))
    }));
    let choices: usize = open.iter().map(Vec::len).sum();
    let most_states = (MOST_WORK / choices).max(FEWEST_STATES);
    let least_of = |at: usize| menus[at][open[at][0].0].takes;
    let mut promised: f64 = (0..menus.len()).map(least_of).sum();

    let start = PartialAnswer {
        takes: 0.0,
        loses: 0.0,
        regret: 0.0,
        earlier: 0,
        choice: 0,
    };
    let mut layers = vec![vec![start]];
    for (at, menu) in menus.iter().enumerate() {
        promised -= least_of(at);
        let mut next = Vec::new();
        for (earlier, it) in layers[at].iter().enumerate() {
            next.extend(open[at].iter().map(|&(choice, regret)| PartialAnswer {
                takes: it.takes + menu[choice].takes,
                loses: it.loses + menu[choice].loses,
                regret: it.regret + regret,
                earlier,
                choice,
            }));
        }
        next.retain(|it| it.regret <= most_regret && it.takes + promised.max(0.0) <= room);
        layers.push(undominated(next, most_states));
    }
    let mut at = layers[menus.len()].len().checked_sub(1)?;
    if layers[menus.len()][at].loses >= to_beat {
        return None;
    }
    let mut chosen = vec![0; menus.len()];
    for (choice, layer) in chosen.iter_mut().zip(&layers[1..]).rev() {
        (*choice, at) = (layer[at].choice, layer[at].earlier);
    }
    Some(chosen)
}

/// At most `most`, in order of room, each with less loss than the one before.
fn undominated(mut answers: Vec<PartialAnswer>, most: usize) -> Vec<PartialAnswer> {
    answers.sort_by(|a, b| {
        a.takes
            .total_cmp(&b.takes)
            .then(a.loses.total_cmp(&b.loses))
    });
    answers.dedup_by(|later, kept| later.loses >= kept.loses);
    if answers.len() > most {
        answers.select_nth_unstable_by(most, |a, b| a.regret.total_cmp(&b.regret));
        answers.truncate(most);
        answers.sort_by(|a, b| a.takes.total_cmp(&b.takes));
    }
    answers
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn it_finds_what_trying_every_combination_finds() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..300 {
            let menus = Vec::from_iter((0..4).map(|_| {
                let (cost, mut loses) = (f64::from(rng.gen_range(0..40)), 10.0);
                Vec::from_iter((0..5).map(|count| {
                    loses *= rng.gen_range(0.2..1.0);
                    Choice {
                        takes: cost * f64::from(count),
                        loses,
                    }
                }))
            }));
            let room = f64::from(rng.gen_range(0..250));
            let every = (0..625).map(|n| total(&menus, &[n % 5, n / 5 % 5, n / 25 % 5, n / 125]));
            let best = every
                .filter(|it| it.takes <= room)
                .map(|it| it.loses)
                .fold(f64::INFINITY, f64::min);
            let found = total(&menus, &best_within(&menus, room).unwrap());
            assert!(
                found.takes <= room && found.loses <= best + 1e-9,
                "{found:?} for {best}"
            );
        }
    }
}
