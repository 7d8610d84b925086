//! Which kind of part a text is about.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::words::read;

/// Phrases that belong to one group of the shipped taxonomy, or that only seem to. "Wheel" and
/// "engine" are none: a hand wheel has no tire, and a piston engine no turbine.
#[rustfmt::skip]
const CUES: &[(Option<&str>, &str)] = &[
    (None, "air turbine, wheel well, seat track, valve seat"),
    (Some("Tires"), "tire, tread, retread, flat spot, bald, cord showing, cord shown, \
        cord exposed, worn cord, cut cord, ply showing, ply exposed, sidewall cut, side cut, \
        tie bolt, underinflated, main wheel, nose wheel, tail wheel, fuse plug"),
    (Some("Brakes"), "brake, main wheel brake, wear pin, heat pack"),
    (Some("Turbines"), "turbine, compressor stall, compressor blade, fan blade, combustor, \
        hot start, hung start, flameout, borescope, chip detector, exhaust gas temperature"),
    (Some("Air conditioning"), "air conditioning, pack, air cycle machine, outflow valve, \
        cabin altitude, cabin pressure, cabin temperature, pressurisation, recirculation, gasper"),
    (Some("Autoflight"), "autopilot, autothrottle, autoland, flight director, yaw damper"),
    (Some("Communications"), "radio, vhf, hf, satcom, acars, selcal, microphone, headset, handset, \
        interphone, audio, speaker"),
    (Some("Electrical power"), "generator, starter generator, alternator, integrated drive, \
        main battery, transformer, inverter, external power, bus tie, ram air turbine"),
    (Some("Cabin equipment"), "seat, jumpseat, seatbelt, galley, oven, coffee, chiller, \
        escape slide, life vest, life raft, carpet, tray table, first aid kit, megaphone"),
    (Some("Fire protection"), "fire bottle, fire extinguisher, extinguisher, fire loop, \
        fire detector, fire warning, smoke detector, squib"),
    (Some("Flight controls"), "aileron, elevator, rudder, flap, slat, spoiler, speed brake, \
        air brake, trim wheel, trim tab, trim actuator, stabiliser trim, pitch trim, \
        control column, control wheel"),
    (Some("Fuel"), "fuel tank, fuel quantity, fuel gauge, fuel probe, fuel imbalance, boost pump, \
        crossfeed, refuel"),
    (Some("Hydraulics"), "hydraulic pump, hydraulic system, hydraulic reservoir, hydraulic filter, \
        hydraulic accumulator, engine driven pump, case drain"),
    (Some("Ice and rain"), "deice, anti ice, wiper, pitot heat, probe heat"),
    (Some("Instruments"), "flight recorder, voice recorder, data recorder, clock, display unit"),
    (Some("Landing gear"), "landing gear, main gear, nose gear, shock strut, steering, \
        wheel steering, nose wheel steering, antiskid, autobrake, wheel speed, uplock, downlock"),
    (Some("Lights"), "landing light, taxi light, navigation light, position light, logo light, \
        reading light, dome light, emergency light, exit light, cabin light, wing light, strobe, \
        anti collision, ballast"),
    (Some("Navigation"), "radar, transponder, tcas, gps, vor, ils, dme, adf, inertial, gyro, \
        compass, horizon, altimeter, radio altimeter, airspeed, air data, glideslope, localizer"),
    (Some("Oxygen"), "oxygen"),
    (Some("Pneumatics"), "bleed air, bleed valve, bleed trip, bleed duct, bleed leak, \
        bleed shutoff, engine bleed, precooler, pneumatic duct, wing body overheat, vacuum pump"),
    (Some("Water and waste"), "toilet, sink, faucet, potable water, waste tank, water heater"),
    (Some("APU"), "apu, auxiliary power unit"),
    (Some("Doors"), "door, hatch, airstair"),
    (Some("Airframe structure"), "fuselage, skin, stringer, floor beam, bulkhead, spar, fairing, \
        radome, pylon, nacelle, rivet, winglet"),
    (Some("Windows"), "window, windshield"),
    (Some("Propellers"), "propeller, spinner, autofeather"),
    (Some("Engine systems"), "engine control, fuel control, fuel metering, fuel nozzle, igniter, \
        ignition, starter, start valve, reverser, engine oil, throttle, power lever"),
    (Some("Piston engines"), "magneto, spark plug, carburetor, carburettor, piston engine, \
        cylinder compression, compression, mixture"),
];

/// The group of an ATA chapter. Tires and brakes share theirs with the landing gear.
pub fn group_of_chapter(chapter: u8) -> Option<&'static str> {
    Some(match chapter {
        21 => "Air conditioning",
        22 => "Autoflight",
        23 => "Communications",
        24 => "Electrical power",
        25 | 44 | 50 => "Cabin equipment",
        26 => "Fire protection",
        27 => "Flight controls",
        28 | 47 => "Fuel",
        29 => "Hydraulics",
        30 => "Ice and rain",
        31 | 42 | 45 | 46 => "Instruments",
        32 => "Landing gear",
        33 => "Lights",
        34 => "Navigation",
        35 => "Oxygen",
        36 | 37 => "Pneumatics",
        38 => "Water and waste",
        49 => "APU",
        52 => "Doors",
        51 | 53..=55 | 57 => "Airframe structure",
        56 => "Windows",
        61 => "Propellers",
        71 | 72 => "Turbines",
        73..=80 => "Engine systems",
        81 | 85 => "Piston engines",
        _ => return None,
    })
}

/// The group of the first part or system that a name or a text speaks of.
pub fn group_named_in(text: &str) -> Option<&'static str> {
    let stems = Vec::from_iter(read(text).into_iter().map(|it| it.stem));
    let (mut rest, mut named) = (&stems[..], Vec::new());
    while !rest.is_empty() {
        let found = PHRASES.iter().find(|(_, phrase)| rest.starts_with(phrase));
        named.extend(found.and_then(|it| it.0));
        rest = &rest[found.map_or(1, |it| it.1.len())..];
    }
    match named[..] {
        // In "MLG tire", the gear is only the place.
        ["Landing gear", part @ ("Tires" | "Brakes"), ..] => Some(part),
        _ => named.first().copied(),
    }
}

/// As [`group_named_in`]. If a text names only an engine, it gets the faults that all engines share.
pub fn group_of_text(text: &str) -> Option<&'static str> {
    let names_engine = || {
        read(text)
            .iter()
            .any(|it| matches!(&*it.spelling, "engine" | "engines"))
    };
    group_named_in(text).or_else(|| names_engine().then_some("Engine systems"))
}

static PHRASES: LazyLock<Vec<(Option<&str>, Vec<String>)>> = LazyLock::new(|| {
    let phrases = CUES.iter().flat_map(|&(group, phrases)| {
        let stems = |phrase| Vec::from_iter(read(phrase).into_iter().map(|it| it.stem));
        phrases.split(", ").map(move |it| (group, stems(it)))
    });
    // The longest first, so that a starter generator is no starter.
    let mut phrases = Vec::from_iter(phrases);
    phrases.sort_by_key(|(_, stems)| Reverse(stems.len()));
    phrases
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cue_and_common_chapter_leads_to_a_shipped_group() {
        let groups = crate::models::causes::shipped_taxonomy();
        let common = (21..=38).chain([49, 61]).chain(52..=57).chain(71..=80);
        let of_chapters = common.map(|it| group_of_chapter(it).unwrap());
        for name in of_chapters.chain(CUES.iter().filter_map(|it| it.0)) {
            assert!(groups.iter().any(|it| it.name == name), "{name}");
        }
        assert!(PHRASES.iter().all(|(_, stems)| !stems.is_empty()));
    }

    #[test]
    fn the_first_part_that_is_named_gives_the_group() {
        for (text, group) in [
            ("Tyres worn to limit", Some("Tires")),
            ("worn to cord", Some("Tires")),
            ("LH MLG inbd tire worn", Some("Tires")),
            ("BRK dragging, tire flat spotted", Some("Brakes")),
            ("turbine blade cracked", Some("Turbines")),
            ("speed brake actuator leaking", Some("Flight controls")),
            ("starter generator noisy", Some("Electrical power")),
            ("NLG wheel steering stiff", Some("Landing gear")),
            ("air turbine cracked", None),
            ("engine baffle cracked", None),
            ("trim wheel worn", Some("Flight controls")),
            ("hand wheel worn", None),
            ("power cord cut", None),
            ("", None),
        ] {
            assert_eq!(group_named_in(text), group, "{text}");
        }
        assert_eq!(group_of_text("ENG 2 surged"), Some("Engine systems"));
    }
}
