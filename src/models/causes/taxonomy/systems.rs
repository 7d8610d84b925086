//! The second edition: what goes wrong with one system only. The part is known from the group, so a
//! term need not name it.

use super::TermEdition;

#[rustfmt::skip]
pub const EDITION: &TermEdition = &[
    ("Tires", &[
        ("Worn out", "tread below minimum, tread at limit, worn smooth, shoulder worn, \
            uneven wear, worn beyond limit, worn thin, worn out of limits"),
        ("Cord shown", "worn to ply, worn to fabric, belt showing, belt exposed, thread showing, \
            casing exposed, reinforcement exposed"),
        ("Cut", "foreign object damage cut, chevron cut, stone cut"),
        ("Leaking", "valve core leak, bead leak, nitrogen leak, pressure loss, pressure drop, \
            nail, screw in tread, losing nitrogen"),
        ("Leaking badly", "tire blown, burst, went flat"),
        ("Low pressure", "pressure too low, pressure below"),
        ("Tread separation", "tread peeling, tread lifting, tread delaminated, thrown tread, \
            tread chunk missing, rib torn, rib undercut, separated, bulge, sidewall bulge, \
            sidewall blister, tire blister"),
        ("Wheel damaged", "wheel cracked, rim cracked, rim damaged, hub cracked, hub damaged, \
            flange cracked, wheel corroded, wheel bearing, wheel bearing failed, \
            wheel bearing noise, wheel bearing rough, drive key, heat shield damaged"),
        ("Fuse plug blown", "fuse plug, fuse plug melted, fusible plug, thermal plug, \
            thermal fuse"),
    ]),
    ("Brakes", &[
        ("Brake worn", "pin below minimum, pin at limit, pin limit, no pin, lining thin, pad thin, \
            heat sink worn, worn beyond limit, wear pin flush, worn thin, below minimum thickness, \
            worn out of limits"),
        ("Brake leak", "hydraulic leak, fluid leak, hydraulic leak at piston, seeping, weeping, \
            dripping, wet with hydraulic"),
        ("Brake overheated", "high temperature, over temperature, running hot, too hot"),
        ("Weak braking", "weak, ineffective, pedal to floor, pulls left, pulls right, \
            parking brake not holding"),
    ]),
    ("Turbines", &[
        ("Structure", "chip detector, magnetic plug, metal in filter, metal particles, \
            borescope finding, borescope damage, blade liberated, blade eroded, blade tip missing, \
            combustor cracked, liner cracked, liner burnt, burn through, coating loss, \
            shroud damage, disc cracked"),
        ("Performance", "exhaust gas temperature margin, turbine inlet temperature margin, \
            temperature margin, low margin, exhaust gas temperature exceeded, \
            turbine inlet temperature exceeded, temperature exceedance, low thrust, thrust loss, \
            not making power, power assurance failed, rollback, stall, overspeed, overtorque, \
            trend shift, shutdown in flight"),
        ("Leak", "oil consumption, oil loss, oil quantity low, oil quantity down"),
        ("Foreign object damage", "blade nicked, blade dented, blade bent, ice damage, \
            volcanic ash"),
    ]),
    ("Air conditioning", &[
        ("Pack trip", "pack tripped off, pack overheat, pack fault, pack light, pack fail, \
            pack shutdown, pack off line"),
        ("Cabin temperature", "too hot, too cold, too warm, cabin hot, cabin cold, cockpit hot, \
            cockpit cold, zone temperature, duct overheat, temperature uncontrollable, \
            no temperature control, full hot, full cold"),
        ("Pressurisation fault", "cabin altitude, cabin pressure, cabin pressure loss, \
            cabin pressure low, cabin rate, not pressurising, depressurised, decompression, \
            pressure bump, differential pressure, auto fail, ears popping"),
        ("Low airflow", "no airflow, weak airflow, poor airflow, low flow, no flow, no air, \
            low air flow, poor ventilation"),
    ]),
    ("Autoflight", &[
        ("Autopilot disconnect", "disconnected, disengaged, kicks off, drops off, trips off, \
            not staying engaged"),
        ("Autopilot not engaging", "not engaging, not arming, not coupling, not capturing, \
            no autoland"),
        ("Poor tracking", "porpoising, wing rock, pitch oscillation, roll oscillation, \
            not holding altitude, not holding heading, not holding speed, not tracking, \
            not following, overshoots, wanders, altitude deviation"),
    ]),
    ("Communications", &[
        ("Poor audio", "static, garbled, distorted, scratchy, crackling, muffled, unreadable, hum, \
            feedback, squeal, background noise, low volume, no audio, no sound, no sidetone, \
            inaudible, not heard, broken transmission"),
        ("Weak or no signal", "weak, no signal, weak reception, poor reception, no reception, \
            weak transmit, poor range, short range, not tuning, no link, no contact, \
            standing wave"),
        ("Stuck microphone", "push to talk stuck, continuous transmit, hot microphone, \
            open microphone, stuck key"),
    ]),
    ("Electrical power", &[
        ("Generator off line", "off line, off bus, dropped off, tripped off, generator tripped, \
            not coming on line, not taking load, not connecting, source off"),
        ("Voltage or frequency", "low voltage, high voltage, overvoltage, undervoltage, \
            voltage fluctuating, voltage unstable, output volts, frequency, frequency unstable, \
            frequency fluctuating, ripple, load sharing"),
        ("Drive fault", "drive light, drive disconnected, integrated drive disconnected, \
            drive low oil pressure, low oil pressure, high oil temperature, drive shaft sheared, \
            quill shaft"),
        ("Battery cell fault", "cell imbalance, cell shorted, cell reversed, cell voltage low, \
            cell leaking, electrolyte, thermal runaway"),
    ]),
    ("Cabin equipment", &[
        ("Seat fault", "recline, not reclining, not upright, armrest, headrest, tray table, \
            seat not locking, seat not adjusting, seat not stowing, not retracting seat, lumbar"),
        ("Belt or harness fault", "buckle, inertia reel, webbing, belt not retracting, \
            harness not retracting, harness not locking, belt twisted"),
        ("Deployed or used", "deployed, inadvertent deployment, inflated, used, tamper seal, \
            tampered, pouch opened, seal opened"),
        ("Soiled or stained", "soiled, stained, vomit, spillage"),
        ("Galley fault", "not brewing, no coffee, no water, not dispensing, not boiling, timer, \
            cart brake"),
    ]),
    ("Fire protection", &[
        ("Detector fault", "loop fault, loop fail, loop open, loop shorted, loop inoperative, \
            detector fail, fire test failed, detection fault, chirping"),
        ("False fire warning", "false warning, false alarm, false smoke warning, spurious warning, \
            nuisance alarm, warning with no fire, alarm with no smoke"),
        ("Bottle discharged", "discharged, squib, cartridge, underweight, weight low, \
            gauge in red"),
    ]),
    ("Flight controls", &[
        ("Asymmetry or disagree", "asymmetry, disagree, skew, flap split, locked out, lockout, \
            transit light"),
        ("Trim fault", "trim runaway, trim inoperative, trim slow, trim stuck, trim fail, \
            not trimming, out of trim, mistrim, wing heavy"),
        ("Heavy controls", "heavy, high force, excessive force, high friction, feel differential, \
            not centering, control restriction"),
        ("Surface not moving", "not extending, not retracting, not deploying, not stowing, \
            floating, drooping, not reaching travel"),
        ("Free play", "backlash, excessive play, flutter, deadband"),
    ]),
    ("Fuel", &[
        ("Fuel quantity indication", "quantity indication, quantity blank, quantity erratic, \
            quantity inaccurate, quantity error, quantity fluctuating, quantity reads, \
            gauge reads, gauge inaccurate, capacitance"),
        ("Fuel imbalance or transfer", "imbalance, not transferring, transfer fault, \
            transfer slow, migration, not feeding, not scavenging"),
        ("Refuelling fault", "not refuelling, not accepting fuel, refuel slow, no shutoff, \
            overfill, vent spill"),
        ("Fuel contamination", "water in fuel, water in sump, microbial, fungus, \
            fuel filter bypass"),
    ]),
    ("Hydraulics", &[
        ("Internal leak", "internal bypass, case drain flow high, creeping, drifts down, \
            bleeds down, bypassing internally"),
        ("Metal in filter", "metal, metal particles, metal in case drain, shavings, \
            filter button popped, differential pressure indicator"),
        ("Air in system", "cavitation, foaming, aerated, air in fluid, spongy"),
    ]),
    ("Ice and rain", &[
        ("Heater failed", "heat inoperative, heater inoperative, heat fail, heat fault, no heat, \
            not heating, element open, element burnt out, no current"),
        ("Deice boot fault", "not inflating, not deflating, not cycling, boot hole, boot torn, \
            boot punctured, boot leak, boot lifting, boot delaminated, pinhole, patch lifting"),
        ("Wiper fault", "not parking, streaking, smearing, not wiping, not clearing, \
            wiper inoperative, wiper slow"),
    ]),
    ("Instruments", &[
        ("Recorder fault", "not recording, no recording, download failed, not downloading, \
            parameter missing, parameter invalid, no data, readout failed, locator beacon"),
        ("Pointer fault", "needle stuck, pointer stuck, needle bouncing, needle fluctuating, \
            needle off zero, pegged, not zeroing, loses time, gains time"),
    ]),
    ("Landing gear", &[
        ("Extension or retraction", "not extending, not retracting, slow to extend, \
            slow to retract, not locking down, not locking up, uplock, downlock, \
            alternate extension, manual extension, gear hung, lever not moving"),
        ("Gear indication", "no green, unsafe, gear disagree, red light, in transit light, \
            gear horn, air ground, weight on wheels, proximity, target gap"),
        ("Strut low", "strut flat, strut collapsed, strut bottoming, strut extension low, \
            strut soft, strut deflated, no chrome, chrome showing low"),
        ("Steering fault", "steering inoperative, steering stiff, steering fail, no steering, \
            pulls left, pulls right, veers, not centering, tiller, oversteer"),
        ("Anti-skid fault", "antiskid, antiskid inoperative, antiskid fail, autobrake, \
            autobrake disarm, wheel locked, wheel speed signal"),
        ("Hard landing", "heavy landing, overweight landing, towing damage, runway excursion"),
    ]),
    ("Lights", &[
        ("Dim light", "dim, faint, low intensity, partly lit, half lit, not dimming, \
            low brightness"),
        ("Lens damaged", "lens cracked, lens broken, lens missing, lens melted, lens crazed, \
            lens cloudy, lens eroded, cover cracked, cover broken"),
        ("Ballast or power supply", "ballast, power supply, not flashing, flash rate, \
            driver failed"),
    ]),
    ("Navigation", &[
        ("Position or heading error", "not aligning, align fault, alignment failed, drift, \
            map shift, position error, heading error, heading split, heading disagree, \
            heading off, attitude error, attitude disagree, attitude flag, heading flag, toppled, \
            tumbled, precessing, not erecting, slow to erect, compass deviation"),
        ("Air data error", "airspeed disagree, airspeed split, airspeed unreliable, \
            airspeed error, airspeed erratic, altitude disagree, altitude split, altitude error, \
            altimeter error, altimeter reads, angle of attack disagree, static leak, \
            pitot blocked"),
        ("Radar fault", "no returns, weak returns, false returns, not painting, no paint, \
            not scanning, not sweeping, no sweep, spoking, tilt, radar fail, radar inoperative, \
            windshear fail"),
        ("Transponder or TCAS fault", "transponder fail, transponder inoperative, tcas fail, \
            tcas inoperative, no reply, no mode, no squawk, no altitude reporting, no traffic, \
            false traffic, no targets"),
        ("Navigation signal lost", "no signal, signal lost, weak signal, no reception, no ident, \
            no lock, no satellites, no glideslope, no localizer, glideslope flag, localizer flag, \
            no distance, no bearing"),
    ]),
    ("Oxygen", &[
        ("Mask fault", "mask leak, mask torn, mask microphone, mask harness, \
            harness not inflating, mask not stowing, mask dropped, mask not deploying"),
        ("No oxygen flow", "no flow, low flow, restricted flow, continuous flow, free flow, \
            not delivering"),
        ("Oxygen used", "used, expended, activated, discharged"),
    ]),
    ("Pneumatics", &[
        ("Bleed trip", "bleed tripped off, tripped off, bleed hot, bleed overheat, \
            bleed over temperature, bleed overpressure, bleed fault, bleed off light"),
        ("Duct leak", "duct ruptured, duct burst, duct blown, duct split, bleed leak, \
            bleed air leak, hot air leak, clamp leak, wing body overheat, leak detection"),
        ("Bleed pressure low", "duct pressure low, no bleed, no duct pressure, \
            duct pressure split, not regulating"),
        ("Low suction", "no suction, suction reads, low vacuum, no vacuum, vacuum loss"),
    ]),
    ("Water and waste", &[
        ("Not flushing", "no flush, weak flush, flush inoperative, continuous flush, no suction, \
            no rinse"),
        ("No water", "no water flow, no water pressure, low water pressure, low water flow, \
            not filling"),
        ("Not draining", "slow drain, drain blocked, drain clogged, sink clogged, sink blocked, \
            toilet blocked, toilet clogged, backed up, overflowing, not dumping"),
    ]),
    ("APU", &[
        ("APU no start", "no start, hung start, slow start, start aborted, start failed, \
            no light off, no ignition, no rotation, not cranking, not accelerating, \
            hard to start"),
        ("APU shutdown", "shutdown, automatic shutdown, flameout, overspeed, quit, \
            protective shutdown"),
        ("APU no bleed or power", "no bleed, low bleed, low duct pressure, no air, no electrical, \
            not taking load, off line, surge"),
        ("APU oil fault", "low oil pressure, high oil temperature, oil consumption, \
            low oil quantity, metal in oil, chip detector"),
    ]),
    ("Doors", &[
        ("Latch or lock fault", "not latching, not locking, not unlocking, not unlatching, \
            latch stuck, latch broken, lock stuck, lock inoperative, not staying closed, \
            not staying open, came open, hold open, not arming, not disarming"),
        ("Door warning", "door light, door open light, door indication, door unlocked light, \
            door caution, door message, warning light, proximity"),
        ("Door hard to operate", "hard to open, hard to close, difficult to open, \
            difficult to close, handle stiff, high force, excessive force, heavy, assist weak"),
        ("Door seal leak", "seal leak, air leak, whistling, air noise, wind noise, pressure leak, \
            draught"),
    ]),
    ("Airframe structure", &[
        ("Fastener fault", "rivet loose, rivet missing, rivet sheared, rivet smoking, \
            rivet working, rivet pulled, fastener loose, fastener missing, fastener sheared, \
            fastener pulled, screw stripped, nutplate, hole elongated, hole oversize, \
            double drilled, misdrilled"),
        ("Disbonded", "delaminated, debonded, void, core crushed, water in honeycomb, soft spot"),
        ("Erosion", "leading edge eroded, paint eroded, coating worn, tape lifting, \
            sealant missing"),
    ]),
    ("Windows", &[
        ("Window delaminated", "delaminated, bubbles, milky, interlayer"),
        ("Crazed or scratched", "crazed, scratched, pitted, hazy, cloudy, distorted view, \
            poor visibility"),
        ("Window heat fault", "window heat, window overheat, windshield heat, windshield overheat, \
            arcing, bus bar, no heat, not heating, sensor open"),
        ("Fogged window", "fogged, misted, condensation, moisture between panes, moisture seal"),
    ]),
    ("Propellers", &[
        ("Speed control fault", "overspeed, underspeed, rpm fluctuating, rpm hunting, rpm surging, \
            rpm low, rpm high, rpm unstable, not governing, not synchronising, out of sync, \
            pitch lock, pitch change slow, overspeed test failed"),
        ("Feathering fault", "not feathering, not unfeathering, slow to feather, autofeather, \
            autofeather test failed, uncommanded feather, no reverse, beta"),
        ("Blade damage", "blade nicked, blade eroded, blade cracked, blade dented, blade gouged, \
            blade bent, blade delaminated, nicked, stone damage, erosion shield, propeller strike, \
            tip damage"),
        ("Propeller out of balance", "out of balance, unbalanced, imbalance, vibration, \
            out of track, dynamic balance"),
    ]),
    ("Engine systems", &[
        ("Start fault", "no start, hung start, hot start, wet start, slow start, start aborted, \
            start failed, hard to start, no rotation, not cranking, slow cranking, \
            starter not engaging, starter not disengaging, starter cutout, start valve open, \
            failed to light off"),
        ("Ignition fault", "no ignition, no spark, weak spark, no light off, not firing, \
            igniter worn, igniter eroded, igniter inoperative, ignition inoperative"),
        ("Engine control fault", "channel fault, channel fail, alternate mode, reversion, \
            throttle stagger, throttle split, throttle stiff, power lever split, idle low, \
            idle high, slow acceleration, slow to spool, not accelerating, rollback, surge, stall, \
            flameout, overspeed, thrust fluctuating, torque fluctuating, rpm fluctuating, \
            fuel flow high, fuel flow fluctuating, dispatch fault"),
        ("Engine power loss", "power loss, low power, low thrust, thrust loss, not making power, \
            low rpm, shutdown in flight, engine quit, engine died"),
        ("Engine indication fault", "indication erratic, indication fluctuating, indication lost, \
            indication blank, no indication, indication low, indication high, reads zero, \
            thermocouple open"),
        ("Oil pressure or temperature", "low oil pressure, high oil pressure, no oil pressure, \
            oil pressure fluctuating, oil pressure drop, high oil temperature, oil filter bypass"),
        ("Oil consumption", "high oil consumption, oil loss, oil quantity low, oil quantity down, \
            burning oil, using oil"),
        ("Metal in oil", "chip detector, magnetic plug, metal in filter, metal particles, \
            oil analysis"),
        ("Thrust reverser fault", "reverser, reverser unlocked, reverser inoperative, \
            reverser slow, not deploying, not stowing, no reverse"),
    ]),
    ("Piston engines", &[
        ("Low compression", "no compression, compression test failed, compression check failed, \
            blow by, valve burnt, valve leaking past, ring stuck, ring broken"),
        ("Magneto drop", "rpm drop, magneto check failed, magneto dead, timing off, points burnt, \
            impulse coupling"),
        ("Fouled plug", "plug fouled, lead fouled, oil fouled, plug not firing, electrode worn"),
        ("Mixture fault", "too rich, too lean, running rich, running lean, flooding, idle mixture, \
            injector clogged"),
    ]),
];
