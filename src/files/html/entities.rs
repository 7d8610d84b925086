//! Characters that markup writes as `&name;` or `&#number;`.

use encoding_rs::WINDOWS_1252;

pub fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    /// The names of U+00A0 to U+00FF, in order.
    const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
        reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
        frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
        Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
        Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
        egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml \
        divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    const OTHERS: &str = "amp& lt< gt> quot\" apos' ndash– mdash— euro€ lsquo‘ rsquo’ sbquo‚ ldquo“ \
        rdquo” bdquo„ lsaquo‹ rsaquo› hellip… bull• trade™ permil‰ dagger† prime′ Prime″ minus− le≤ \
        ge≥ ne≠ asymp≈ infin∞ larr← rarr→ uarr↑ darr↓ Delta\u{394} Omega\u{3a9} mu\u{3bc} OEligŒ \
        oeligœ ScaronŠ scaronš hyphen\u{2010} ensp\u{2002} emsp\u{2003} thinsp\u{2009}";
    let code = match name.strip_prefix('#') {
        Some(hex) if hex.starts_with(['x', 'X']) => u32::from_str_radix(&hex[1..], 16).ok()?,
        Some(decimal) => decimal.parse().ok()?,
        None => match LATIN_1.split(' ').position(|it| it == name) {
            Some(at) => 0xa0 + at as u32,
            None => {
                let mut others = OTHERS.split(' ');
                return others.find_map(|it| it.strip_prefix(name)?.parse().ok());
            }
        },
    };
    match code {
        // Old pages number quotation marks and dashes by their Windows code page.
        0x80..0xa0 => WINDOWS_1252.decode(&[code as u8]).0.chars().next(),
        _ => char::from_u32(code),
    }
}
