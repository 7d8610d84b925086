//! The first edition. Databases hold it, so what is new goes in a later one.

use super::{TermEdition, TermTable};

pub const EDITION: &TermEdition = &[
    ("Tires", TIRES),
    ("Brakes", BRAKES),
    ("Turbines", TURBINES),
    ("General", GENERAL),
];

#[rustfmt::skip]
const TIRES: &TermTable = &[
    ("Worn out", "worn, worn to limit, tire worn, tread worn, tire worn to limit, bald, no tread, \
        low tread, tread gone, worn to groove, tread depth"),
    ("Cord shown", "cord, cord exposed, cord visible, worn to cord, tire worn to cord, \
        worn cord showing, ply showing, ply exposed, fabric showing, fabric exposed, canvas"),
    ("Flat spot", "flat spotted, skid burn, skid mark, bald spot, skidded"),
    ("Deep cut", "cut to cord, cut through ply, cut beyond limit, deep tread cut, gash, slash"),
    ("Side cut", "sidewall cut, sidewall gash, sidewall damage, sidewall slash, \
        deep sidewall cut, shoulder cut"),
    ("Cut", "tread cut, tire cut, nick, sliced"),
    ("Leaking badly", "tire leaking badly, severe leak, heavy leak, fast leak, rapid leak, \
        rapid pressure loss, flat tire, deflated, blowout, tire burst"),
    ("Leaking", "tire leak, slow leak, air leak, valve leak, losing pressure, losing air, \
        not holding pressure, puncture"),
    ("Low pressure", "tire pressure low, underinflated, under inflated, pressure below limit, \
        soft tire"),
    ("Tie bolt sheared", "tie bolt, tie bolt broken, tie bolt missing, tie bolt cracked, \
        wheel bolt sheared, wheel bolt broken"),
];

#[rustfmt::skip]
const BRAKES: &TermTable = &[
    ("Brake worn", "worn, worn out, worn to limit, brake worn out, brake worn to limit, wear pin, \
        pin flush, wear indicator, lining worn, pad worn, disc worn, heat pack worn"),
    ("Brake leak", "leak, brake fluid leak, brake hydraulic leak, piston leak, bleeder leak"),
    ("Brake overheated", "overheated, hot brake, brake temperature high, fuse plug melted, \
        brake smoke, brake fire, glazed"),
    ("Brake dragging", "dragging, brake locked, brake seized, brake stuck, brake binding, \
        not releasing, grabbing"),
    ("Disc damaged", "disc cracked, disc broken, disc chipped, disc warped, rotor cracked, \
        rotor broken, stator cracked, stator broken, lining cracked, carbon oxidation"),
    ("Weak braking", "poor braking, no braking, brake fade, spongy, soft pedal, \
        brake not holding"),
    ("Brake judder", "judder, chatter, squeal, brake vibration, brake noise"),
];

#[rustfmt::skip]
const TURBINES: &TermTable = &[
    ("Structure", "structural, cracked, broken, burnt, eroded, blade cracked, blade broken, \
        blade damage, blade burnt, blade missing, vane cracked, vane damage, vane burnt, \
        case cracked, turbine cracked, turbine damage, tip rub, sulfidation, bearing failed, \
        metal in oil, metal on chip detector"),
    ("Performance", "low power, power loss, low torque, low efficiency, high fuel flow, \
        high exhaust gas temperature, high turbine inlet temperature, over temperature, \
        hot start, hung start, surge, compressor stall, flameout, slow acceleration"),
    ("Leak", "turbine leak, engine leak, turbine oil leak, engine oil leak, oil leak, fuel leak, \
        gas leak, high oil consumption"),
    ("Foreign object damage", "foreign object, blade foreign object damage, bird strike, bird, \
        ingested, debris damage"),
    ("Other maintenance", "facilitate maintenance, facilitate other maintenance, for access, \
        gain access, convenience"),
    ("Reason not given", "no reason, reason unknown, cause unknown, not stated, not recorded"),
];

#[rustfmt::skip]
const GENERAL: &TermTable = &[
    ("Inoperative", "failed, dead, unserviceable, defective, faulty, malfunction, not working, \
        not operating, not functioning, no power, no output, no rotation, not turning, no start, \
        not engaging, no display, no response, not transmitting, not receiving, not charging, \
        not illuminating, blank"),
    ("Intermittent", "erratic, flickering, fluctuating, cuts out, drops out, unstable"),
    ("Electrical fault", "short circuit, shorted, open circuit, arcing, circuit breaker tripped, \
        circuit breaker popped, wire chafed, wire broken, low voltage, no continuity"),
    ("Out of tolerance", "out of adjustment, out of calibration, out of rig, misaligned, \
        inaccurate, reads high, reads low, wrong reading, drifting"),
    ("Fluid leak", "leak, hydraulic leak, water leak, seeping, weeping, dripping"),
    ("Cracked or broken", "cracked, broken, fractured, sheared, snapped, split, shattered"),
    ("Corroded", "rust, pitted, oxidised"),
    ("Wear", "chafed, frayed, fretting, excessive play, backlash, bearing worn, brush worn, \
        bushing worn"),
    ("Physical damage", "damaged, dented, bent, gouged, scratched, torn, delaminated, impact, \
        lightning strike"),
    ("Overheated", "burnt, scorched, melted, smoke, burning smell, running hot"),
    ("Stuck", "seized, jammed, binding, sticking, stiff, frozen, not moving, not opening, \
        not closing"),
    ("Noise or vibration", "noise, vibration, grinding, rattle, shimmy, whine, out of balance"),
    ("Loose or missing", "loose, missing, detached, not secure"),
    ("Contaminated", "clogged, blocked, dirty, water ingress, moisture"),
    ("Scheduled or time limit", "scheduled, time limit, life limit, time expired, life expired, \
        hard time, time change, overhaul due, inspection due, expired, planned"),
    ("Modification", "modified, upgrade, retrofit, service bulletin, airworthiness directive"),
    ("Robbery", "robbed, cannibalised, swapped, borrowed, donor"),
    ("No fault found", "no defect, no trouble, not duplicated, not reproduced, \
        fault not confirmed, tested serviceable"),
];
