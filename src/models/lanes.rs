//! The exponential and the logarithm of many numbers at once.
//!
//! The standard library's are calls, which no loop can vectorise. These are plain arithmetic with no
//! branch, so they run several lanes wide. They are right to the last digit or two.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2 in two parts, of which the first can be multiplied by an exponent with no rounding.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// 1.5·2⁵². Adding it rounds to a whole number, and leaves that number in the lowest bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const EXPONENT_BIAS: u64 = 1023;
const FRACTION_BITS: u32 = 52;

/// 1/k!, for k from 13 down to 0.
const EXP_SERIES: [f64; 14] = {
    let (mut terms, mut k) = ([1.0; 14], 1);
    while k < 14 {
        terms[13 - k] = terms[14 - k] / k as f64;
        k += 1;
    }
    terms
};

/// 2/k, for odd k from 21 down to 1.
const LN_SERIES: [f64; 11] = {
    let (mut terms, mut at) = ([0.0; 11], 0);
    while at < 11 {
        terms[at] = 2.0 / (21 - 2 * at) as f64;
        at += 1;
    }
    terms
};

pub fn exp_all(values: &mut [f64]) {
    widest(
        #[inline(always)]
        |is_fused| {
            for it in values {
                *it = exp(*it, is_fused);
            }
        },
    );
}

pub fn ln_all(values: &mut [f64]) {
    let is_normal = |it: &f64| (f64::MIN_POSITIVE..=f64::MAX).contains(it);
    if !values.iter().fold(true, |all, it| all & is_normal(it)) {
        return values.iter_mut().for_each(|it| *it = it.ln());
    }
    widest(
        #[inline(always)]
        |is_fused| {
            for it in values {
                *it = ln(*it, is_fused);
            }
        },
    );
}

/// Raises values that are not negative to a positive `power`.
pub fn pow_all(values: &mut [f64], power: f64) {
    if power == 1.0 {
        return;
    }
    let is_plain = |it: &f64| (0.0..=f64::MAX).contains(it);
    if values.len() < 4 || !values.iter().fold(true, |all, it| all & is_plain(it)) {
        return values.iter_mut().for_each(|it| *it = it.powf(power));
    }
    widest(
        #[inline(always)]
        |is_fused| {
            for it in values.iter_mut() {
                // Zero is common here, and has no logarithm.
                let raised = power * ln(it.max(f64::MIN_POSITIVE), is_fused);
                *it = if *it > 0.0 { raised } else { f64::MIN };
            }
            for it in values {
                *it = exp(*it, is_fused);
            }
        },
    );
}

/// Runs `work` with the widest instructions that this processor has, and tells it whether those
/// multiply and add in one step. Where they do not, `mul_add` is very slow. So the arithmetic must be
/// inlined into `work`: in a plain loop, and not in a closure that an iterator calls.
#[inline(always)]
fn widest(work: impl FnOnce(bool)) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = pulp::x86::V3::try_new() {
        return avx2.vectorize(
            #[inline(always)]
            || work(true),
        );
    }
    work(cfg!(target_arch = "aarch64"));
}

/// 2ⁿ·exp(r), where |r| ≤ ln 2 / 2. The power is applied in halves, so that it overflows and underflows as it should.
#[inline(always)]
fn exp(x: f64, is_fused: bool) -> f64 {
    let x = x.clamp(-750.0, 710.0);
    let n = (x * LOG2_E + ROUNDER) - ROUNDER;
    let half = (n * 0.5 + ROUNDER) - ROUNDER;
    series(EXP_SERIES, (x - n * LN_2[0]) - n * LN_2[1], is_fused) * two_to(half) * two_to(n - half)
}

#[inline(always)]
fn two_to(whole: f64) -> f64 {
    f64::from_bits((whole + ROUNDER).to_bits().wrapping_add(EXPONENT_BIAS) << FRACTION_BITS)
}

/// Of a positive, normal x = 2ⁿ·m, where √½ ≤ m < √2. With s = (m − 1)/(m + 1), ln m is 2·(s + s³/3 + …).
#[inline(always)]
fn ln(x: f64, is_fused: bool) -> f64 {
    let lowest = FRAC_1_SQRT_2.to_bits();
    let shifted = x.to_bits().wrapping_add(1.0_f64.to_bits() - lowest);
    let biased = f64::from_bits(ROUNDER.to_bits() | shifted >> FRACTION_BITS);
    let n = biased - (ROUNDER + EXPONENT_BIAS as f64);
    let m = f64::from_bits((shifted & ((1 << FRACTION_BITS) - 1)).wrapping_add(lowest));
    let s = (m - 1.0) / (m + 1.0);
    n * LN_2[0] + (s * series(LN_SERIES, s * s, is_fused) + n * LN_2[1])
}

/// With the highest power first. Odd and even powers are summed apart, so that neither waits for the other.
#[inline(always)]
fn series<const N: usize>(terms: [f64; N], x: f64, is_fused: bool) -> f64 {
    let (square, mut sums) = (x * x, [terms[0], terms[1]]);
    for at in 2..N {
        sums[at % 2] = match is_fused {
            true => sums[at % 2].mul_add(square, terms[at]),
            false => sums[at % 2] * square + terms[at],
        };
    }
    sums[N % 2] * x + sums[(N - 1) % 2]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_same(
        values: &[f64],
        all: impl Fn(&mut [f64]),
        each: impl Fn(f64) -> f64,
        error: f64,
    ) {
        let mut got = values.to_vec();
        all(&mut got);
        for (&value, got) in values.iter().zip(got) {
            let want = each(value);
            let is_near = want.is_finite() && (got - want).abs() <= error * want.abs() + 1e-323;
            assert!(
                got == want || is_near || (got.is_nan() && want.is_nan()),
                "{value}: {got} is not {want}"
            );
        }
    }

    #[test]
    fn they_agree_with_the_standard_library_over_the_whole_range() {
        let exponents = Vec::from_iter((-76_000..72_000).map(|it| f64::from(it) / 99.7));
        assert_same(&exponents, exp_all, f64::exp, 6e-16);
        let mut numbers = Vec::from_iter(exponents.iter().map(|it| it.exp()));
        numbers.extend((-999..999).map(|it| 1.0 + f64::from(it) * 1e-7));
        numbers.retain(|it| it.is_normal());
        assert_same(&numbers, ln_all, f64::ln, 6e-16);
        assert_same(&numbers, |it| pow_all(it, 0.37), |it| it.powf(0.37), 2e-13);
    }

    #[test]
    fn so_they_do_on_a_processor_that_cannot_fuse() {
        let values = Vec::from_iter((1..7000).map(|it| f64::from(it) / 9.97));
        assert_same(
            &values,
            |all| all.iter_mut().for_each(|it| *it = exp(*it, false)),
            f64::exp,
            6e-16,
        );
        assert_same(
            &values,
            |all| all.iter_mut().for_each(|it| *it = ln(*it, false)),
            f64::ln,
            6e-16,
        );
    }

    #[test]
    fn the_ends_of_the_range_are_as_usual() {
        let ends = [
            0.0,
            1.0,
            5e-324,
            f64::MAX,
            f64::INFINITY,
            f64::NEG_INFINITY,
            f64::NAN,
            -1.0,
        ];
        assert_same(&ends, exp_all, f64::exp, 6e-16);
        assert_same(&ends, ln_all, f64::ln, 6e-16);
        for powers_of in [
            [0.0, 1.0, 0.0, f64::MAX],
            [0.0, 1.0, f64::NAN, f64::INFINITY],
        ] {
            assert_same(&powers_of, |it| pow_all(it, 2.5), |it| it.powf(2.5), 0.0);
        }
    }
}
