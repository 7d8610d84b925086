//! The ATA chapters' names.

const NAMES: &str = "21 Air conditioning, 22 Auto flight, 23 Communications, 24 Electrical power, \
    25 Equipment and furnishings, 26 Fire protection, 27 Flight controls, 28 Fuel, 29 Hydraulic power, \
    30 Ice and rain protection, 31 Indicating and recording, 32 Landing gear, 33 Lights, 34 Navigation, \
    35 Oxygen, 36 Pneumatic, 37 Vacuum, 38 Water and waste, 44 Cabin systems, 45 Central maintenance, \
    46 Information systems, 47 Inert gas, 49 Auxiliary power, 52 Doors, 53 Fuselage, 54 Nacelles and pylons, \
    55 Stabilisers, 56 Windows, 57 Wings, 61 Propellers, 62 Main rotor, 63 Main rotor drive, 64 Tail rotor, \
    65 Tail rotor drive, 71 Power plant, 72 Engine, 73 Engine fuel and control, 74 Ignition, 75 Engine air, \
    76 Engine controls, 77 Engine indicating, 78 Exhaust, 79 Oil, 80 Starting";

/// "ATA 32 Landing gear".
pub fn chapter(code: &str) -> String {
    let named = NAMES
        .split(", ")
        .find(|it| it.split(' ').next() == Some(code));
    format!("ATA {}", named.unwrap_or(code))
}
