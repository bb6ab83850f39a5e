//! A number as text on the stack. A quote writes hundreds of these, and with `itoa`, which knows
//! no decimal point, each takes half as long again.

/// The most digits that fit one machine word beside a point.
const SHORT: u64 = 9_999_999;

#[derive(Clone, Copy)]
pub struct Digits {
    text: [u8; 24],
    length: usize,
}

impl Digits {
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.text[..self.length]
    }

    #[inline]
    pub fn append_to(&self, text: &mut Vec<u8>) {
        // Copying a fixed length and cutting back takes no call and no guess.
        let end = text.len() + self.length;
        text.extend_from_slice(&self.text);
        text.truncate(end);
    }

    /// Of `units` of 10^-`decimals`, where `decimals` is at most 4.
    #[inline(always)]
    pub(super) fn of(units: u64, decimals: u32) -> Self {
        if units <= SHORT { Self::short(units, decimals) } else { Self::long(units, decimals) }
    }

    /// In one word, first digit lowest: 1250 with two decimals is `00001250`, `00012.50`, `12.50`.
    #[inline(always)]
    fn short(units: u64, decimals: u32) -> Self {
        let digits = eight_digits(units);
        let mut zeros = (digits.trailing_zeros() / 8).min(7 - decimals);
        let mut word = digits | u64::from_ne_bytes([b'0'; 8]);
        if decimals > 0 {
            let fraction = word & u64::MAX << (8 * (8 - decimals));
            word = (word ^ fraction) >> 8 | u64::from(b'.') << (8 * (7 - decimals)) | fraction;
            zeros -= 1;
        }
        let mut text = [0; 24];
        text[..8].copy_from_slice(&(word >> (8 * zeros)).to_le_bytes());
        Self { text, length: 8 - zeros as usize }
    }

    #[cold]
    fn long(units: u64, decimals: u32) -> Self {
        let (mut digits, mut text) = (units.to_string(), [0; 24]);
        if decimals > 0 {
            digits.insert(digits.len() - decimals as usize, '.');
        }
        text[..digits.len()].copy_from_slice(digits.as_bytes());
        Self { text, length: digits.len() }
    }
}

/// One to a byte. It halves the number, then both halves at once, and then all four quarters.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    // 10,486 / 2^20 and 103 / 2^10 divide by 100 and by 10, for numbers this small.
    let hundreds = fours.wrapping_mul(10_486) >> 20 & 0x0000_007f_0000_007f;
    let twos = hundreds | fours.wrapping_sub(hundreds * 100) << 16;
    let tens = twos.wrapping_mul(103) >> 10 & 0x000f_000f_000f_000f;
    tens | twos.wrapping_sub(tens * 10) << 8
}

impl From<Digits> for String {
    fn from(digits: Digits) -> Self {
        digits.as_bytes().iter().copied().map(char::from).collect()
    }
}

#[cfg(test)]
mod tests {
    use rust_decimal::Decimal;

    use super::*;

    #[test]
    fn digits_are_those_of_the_decimal() {
        // Every value of each half of a short one, and both sides of each power of ten.
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000 + 9_999 - half]);
        let edges = (0..20).flat_map(|power| [10_u64.pow(power) - 1, 10_u64.pow(power)]);
        for units in halves.chain(edges).chain([u64::MAX]) {
            for decimals in 0..=4 {
                let want = Decimal::from_i128_with_scale(units.into(), decimals).to_string();
                let (digits, mut text) = (Digits::of(units, decimals), b"x".to_vec());
                digits.append_to(&mut text);
                assert_eq!(text, format!("x{want}").into_bytes());
                assert_eq!(String::from(digits), want);
            }
        }
    }
}
