//! The second edition: what can go wrong with any part.

use super::TermEdition;

#[rustfmt::skip]
pub const EDITION: &TermEdition = &[
    ("General", &[
        ("Inoperative", "refuses, out of order, out of service, broken down, quit, died, \
            stopped working, stopped running, stopped operating, not running, not responding, \
            unresponsive, not turning on, not switching on, not coming on, not powering up, \
            no function, no operation, no signal, no indication, no reading, no drive, no flow, \
            lost power, unusable, bad unit, internal failure, no communication, no radio"),
        ("Intermittent", "sporadic, comes and goes, occasionally fails, \
            works sometimes, cutting in and out, erratic reading, jumping, jumpy, hunting, \
            oscillating, unsteady, glitch, unreliable"),
        ("Electrical fault", "short to ground, ground fault, earth fault, dead short, blown fuse, \
            breaker tripped, breaker popped, breaker open, circuit breaker open, \
            circuit breaker not resetting, tripped, bad connection, poor connection, bad contact, \
            burnt contact, pin bent, pin recessed, pin pushed back, wire cut, wire exposed, \
            bare wire, wire damaged, wire burnt, wiring fault, wiring damaged, harness chafed, \
            insulation damaged, insulation resistance low, high resistance, open winding, \
            open coil, high current, overcurrent, overvoltage, undervoltage, no voltage, \
            bonding failed, relay failed, earth leakage, excessive current, current draw, \
            overload"),
        ("Out of tolerance", "out of limits, beyond limits, outside limits, exceeds limits, \
            out of range, out of specification, out of alignment, needs adjustment, \
            requires adjustment, needs calibration, needs rigging, recalibrate, misadjusted, \
            misrigged, incorrect reading, false reading, erroneous, wrong value, wrong indication, \
            incorrect indication, overreads, underreads, indicates high, indicates low, disagree, \
            mismatch, tension low, tension high, excessive gap, excessive clearance, undersize, \
            oversize"),
        ("Fluid leak", "oil leak, fuel leak, coolant leak, fluid loss, losing fluid, losing oil, \
            oozing, spraying, spill, puddle, wet with oil, wet with fuel, wet with hydraulic, \
            oil residue, oil stain, fuel stain, seal blown, gasket blown, not sealing, \
            overflowing"),
        ("Cracked or broken", "ruptured, burst, smashed, disintegrated, collapsed, fatigue, \
            hairline, broken off, came apart, fell apart, failed weld"),
        ("Corroded", "corrosion damage, exfoliation, tarnished, rotted"),
        ("Wear", "worn beyond limit, abraded, abrasion, rubbing, scuffed, galled, scored, spalled, \
            brinelled, elongated, stretched, slipping, play, sloppy, worn thin, \
            below minimum thickness, excessive movement, worn out of limits"),
        ("Physical damage", "punctured, hole, cut, nicked, chipped, crushed, buckled, deformed, \
            distorted, twisted, warped, kinked, creased, ripped, scraped, stripped, pinched, \
            bulging, swollen, dropped on floor, struck by, hit by, bird strike, hail, \
            foreign object damage, ground damage, handling damage, transit damage, bird, \
            ingested"),
        ("Overheated", "over temperature, too hot, high temperature, excessive heat, heat damage, \
            charred, caught fire, flames, heat discoloured, thermal trip"),
        ("Stuck", "locked solid, hard to move, hard to turn, hard to operate, hard to open, \
            hard to close, difficult to move, difficult to open, difficult to close, too tight, \
            not rotating, not releasing, not extending, not retracting, not locking, \
            not unlocking, not latching, failed open, failed closed, stays open, stays closed, \
            restricted movement, hangs up, notchy, ratcheting"),
        ("Noise or vibration", "knocking, banging, clunking, clicking, squeaking, squealing, \
            screeching, humming, buzzing, howling, whistling, rumbling, groaning, chattering, \
            shaking, shuddering, wobbling, loud, abnormal sound, unusual sound, unbalanced, \
            imbalance, rough bearing, cavitating"),
        ("Loose or missing", "came off, fell off, fell out, came undone, backed out, unsecured, \
            insecure, unfastened, dislodged, disconnected, separated, slack, not attached, \
            not tight, not seated, unseated, absent, departed aircraft, hanging down, \
            hanging loose"),
        ("Contaminated", "obstructed, choked, fouled, debris, dirt, dust, sludge, soot, \
            carbon buildup, deposits, metal particles, water inside, water damage, condensation, \
            soaked, mould, needs cleaning, filter bypass, filter restricted"),
        ("Scheduled or time limit", "out of date, date due, life due, service due, \
            calibration due, test due, check due, replacement due, change due, battery due, \
            overdue, timed out, end of life, shelf life, cycle limit, calendar limit, soft time, \
            routine replacement, hydrostatic test, recertification, restoration, \
            preventive maintenance"),
        ("Modification", "engineering order, service letter, campaign, superseded, \
            configuration change, software update"),
        ("Robbery", "for another aircraft, to service another aircraft, loaned"),
        ("No fault found", "nothing found wrong, nothing wrong, no abnormality, no anomaly, \
            no problem, not verified fault, not replicated, bench check good"),
        ("Fault message", "fault, caution, warning, message, fault code, error code, error, flag, \
            fail flag, fail light, fail message, fault light, caution light, warning light, \
            light illuminated, light came, alert, alarm, annunciated, advisory"),
        ("False warning", "false alarm, false alert, false indication, nuisance, spurious"),
        ("Failed test", "test fail, failed check, failed inspection, not pass, not test, \
            test unsatisfactory, test unserviceable, self test fault, built in test fault"),
        ("Pressure too low", "low pressure, no pressure, pressure loss, pressure drop, \
            pressure below, not holding pressure, not building pressure, under pressure limit, \
            depleted"),
        ("Pressure too high", "high pressure, overpressure, excessive pressure, pressure above, \
            pressure spike"),
        ("Air or gas leak", "air leak, gas leak, nitrogen leak, pneumatic leak, exhaust leak, \
            vacuum leak, oxygen leak, losing air, air escaping, hissing"),
        ("Fluid level low", "low level, low oil, oil level low, low fluid, low quantity, \
            low coolant, empty, underfilled, needs topping up"),
        ("Weak or slow", "weak, slow, sluggish, lagging, low output, low flow, low power, \
            underpowered, poor performance, reduced output, low speed"),
        ("Not heating or cooling", "no heat, not cooling, no hot, not warm, not cold, \
            not chilling, stays cold, blows cold, blows warm, lukewarm, element open, \
            element burnt out"),
        ("Battery weak", "low capacity, capacity test failed, capacity check failed, battery low, \
            battery flat, battery dead, battery discharged, battery drained, battery depleted, \
            not holding charge, low charge, battery low voltage"),
        ("Lamp out", "light out, bulb, bulb blown, bulb burnt out, lamp blown, lamp burnt out, \
            light burnt out, filament, filament broken, relamp, not lit, unlit"),
        ("Display fault", "display blank, screen blank, display black, screen black, display dim, \
            screen dim, display distorted, display frozen, screen frozen, display lines, \
            screen lines, pixel, segment missing, digit missing, backlight, blurred, touchscreen"),
        ("Fumes or smell", "fumes, oil smell, fuel smell, haze, mist, stink"),
        ("Deteriorated", "perished, degraded, aged, brittle, hardened, peeling, flaking, \
            paint blistered, faded, discoloured, illegible, unreadable, crazed, eroded, crumbling, \
            dry rot"),
        ("Icing", "iced, iced up, ice buildup, frost"),
        ("Lubrication", "lack of lubrication, needs lubrication, no lubrication, needs grease, \
            no grease, lack of grease, bearing dry, ran dry, oil starvation"),
        ("Running rough", "rough idle, ran rough, misfiring, backfiring, sputtering, hesitating, \
            engine stalling"),
        ("Uncommanded operation", "uncommanded, inadvertent, unintended, accidentally activated, \
            runaway, by itself, runs continuously, not turning off, not switching off, \
            not shutting off, not stopping"),
        ("Software or data", "software, firmware, database, corrupt, reboot, restarts, locked up, \
            not booting, not loading, checksum, memory fault, data bus"),
        ("Maintenance error", "wrong part, incorrect part, unapproved part, incorrectly installed, \
            wrongly installed, improperly installed, incorrectly fitted, installed backwards, \
            fitted backwards, upside down, miswired, misrouted, cross connected, cross threaded, \
            overtorqued, undertorqued, overtightened, overfilled, overserviced"),
        ("Troubleshooting", "fault isolation, precaution, for evaluation, \
            for investigation"),
        ("Removed for access", "gain access, facilitate maintenance, facilitate other maintenance, \
            convenience"),
    ]),
];
