//! What really happens to one component type's spares, whoever plans them.

/// Each with its days from the main store, which is the first.
pub const STATIONS: [(&str, usize); 4] = [("HUB", 0), ("NORTH", 1), ("WEST", 1), ("ISLE", 2)];

pub struct Removal {
    pub day: usize,
    pub station: usize,
    /// Unless it is thrown away.
    pub back_on: Option<usize>,
}

/// All that a planner is told of a component type.
pub struct Terms {
    pub name: String,
    pub price: f64,
    pub lead_days: usize,
    pub repair_days: Option<usize>,
}

#[derive(Default)]
pub struct Advice {
    pub buy: usize,
    /// That of the main store is not used: it keeps the rest.
    pub levels: [i64; 4],
}

#[derive(Default)]
pub struct Store {
    /// Below zero, aircraft are waiting.
    shelves: [i64; 4],
    levels: [i64; 4],
    /// Each unit's day of arrival, and its station.
    in_transit: Vec<(usize, usize)>,
    in_repair: Vec<usize>,
    on_order: Vec<usize>,
    pub days_short: usize,
    /// Of the spares that are owned, those in repair too.
    pub unit_days: i64,
}

impl Store {
    pub fn follow(&mut self, advice: Advice, arrives_on: usize) {
        self.levels = advice.levels;
        self.on_order.extend(vec![arrives_on; advice.buy]);
    }

    pub fn pass(&mut self, day: usize, removals: &[Removal]) {
        for list in [&mut self.in_repair, &mut self.on_order] {
            self.shelves[0] += list.extract_if(.., |it| *it <= day).count() as i64;
        }
        for (_, station) in self.in_transit.extract_if(.., |it| it.0 <= day) {
            self.shelves[station] += 1;
        }
        for it in removals.iter().filter(|it| it.day == day) {
            self.shelves[it.station] -= 1;
            self.in_repair.extend(it.back_on);
        }
        self.resupply(day);
        self.days_short += self.shelves.iter().map(|it| -it.min(&0)).sum::<i64>() as usize;
        self.unit_days += self.owned().max(0);
    }

    /// On its shelf or on the way to it.
    pub fn at(&self, station: usize) -> i64 {
        self.shelves[station] + self.in_transit.iter().filter(|it| it.1 == station).count() as i64
    }

    pub fn owned(&self) -> i64 {
        self.shelves.iter().sum::<i64>() + (self.in_transit.len() + self.in_repair.len()) as i64
    }

    pub fn on_order(&self) -> i64 {
        self.on_order.len() as i64
    }

    /// The main store brings the others up to their levels, the emptiest first. If an aircraft waits and it has
    /// none, another station sends one back.
    fn resupply(&mut self, day: usize) {
        let others = 1..STATIONS.len();
        while self.shelves[0] > 0
            && let Some(to) = others
                .clone()
                .filter(|&it| self.at(it) < self.levels[it])
                .min_by_key(|&it| self.at(it))
        {
            self.send(0, to, day + STATIONS[to].1);
        }
        while self.at(0) + others.clone().map(|it| self.at(it).min(0)).sum::<i64>() < 0
            && let Some(from) = others.clone().find(|&it| self.shelves[it] > 0)
        {
            self.send(from, 0, day + STATIONS[from].1);
        }
    }

    fn send(&mut self, from: usize, to: usize, arrives_on: usize) {
        self.shelves[from] -= 1;
        self.in_transit.push((arrives_on, to));
    }
}
