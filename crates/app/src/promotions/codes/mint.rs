//! Random codes that cannot be guessed.

use compact_str::CompactString;
use haggle_domain::text::fold;
use haggle_domain::{Code, Faults};
use rand::RngExt;

use super::{CodeOrder, MAX_CODES_PER_CALL};
use crate::random::{self, CODE_ALPHABET, CODE_LENGTH};

/// At most one guess in this many may hit one of the codes of a prefix and length.
const MIN_ODDS: u64 = 10_000;
const BASE: u64 = CODE_ALPHABET.len() as u64;
/// As many characters as one `u64` can stand for.
const MAX_SORTED_LENGTH: u32 = 12;

/// A checked order.
#[derive(Clone)]
pub(super) struct Mint {
    pub count: u32,
    pub prefix: CompactString,
    pub length: u32,
}

impl Mint {
    /// `faults` are those of the rest of the request.
    pub(super) fn new(order: &CodeOrder, mut faults: Faults) -> Result<Self, Faults> {
        let count = u32::try_from(order.count).unwrap_or_default();
        if !(1..=MAX_CODES_PER_CALL).contains(&count) {
            faults
                .add("count", format_args!("must be from 1 to the limit of {MAX_CODES_PER_CALL}"));
        }
        // No leading sign, so that a spreadsheet never takes a code for a formula.
        let prefix = fold(&order.prefix[..order.prefix.floor_char_boundary(1024)]);
        if prefix.starts_with('-')
            || prefix.contains(|c: char| !c.is_alphanumeric() && !"-_".contains(c))
        {
            faults
                .add("prefix", r#"may hold letters, digits, "-" and "_", and not start with "-""#);
        }
        let length = if order.length == 0 {
            CODE_LENGTH
        } else {
            order.length.try_into().unwrap_or_default()
        };
        let shortest = (u64::from(count.clamp(1, MAX_CODES_PER_CALL)) * MIN_ODDS).ilog(BASE) + 1;
        if length < shortest {
            faults.add(
                "length",
                format_args!("must be at least {shortest}, or {count} codes could be guessed"),
            );
        } else if prefix.chars().count() + length as usize > Code::MAX_CHARS {
            faults.add(
                "length",
                format_args!("with the prefix is over the limit of {}", Code::MAX_CHARS),
            );
        }
        faults.or(Self { count, prefix, length })
    }

    /// How many codes of this prefix and length a merchant may have.
    pub(super) fn room(&self) -> u64 {
        BASE.saturating_pow(self.length) / MIN_ODDS
    }

    /// Random numbers that stand for the codes' first characters. Sorted codes go into an index
    /// several times faster than scattered ones.
    pub(super) fn draw(&self, count: u32) -> Vec<u64> {
        let (mut rng, range) = (rand::rng(), BASE.pow(self.length.min(MAX_SORTED_LENGTH)));
        let mut numbers: Vec<_> = (0..count).map(|_| rng.random_range(..range)).collect();
        numbers.sort_unstable();
        numbers
    }

    pub(super) fn spell(&self, mut number: u64) -> Code {
        let sorted = self.length.min(MAX_SORTED_LENGTH);
        let mut letters = [0; MAX_SORTED_LENGTH as usize];
        let letters = &mut letters[..sorted as usize];
        for letter in letters.iter_mut().rev() {
            *letter = CODE_ALPHABET[usize::try_from(number % BASE).unwrap_or_default()];
            number /= BASE;
        }
        let mut code = self.prefix.clone();
        code.push_str(str::from_utf8(letters).unwrap_or_default());
        if self.length > sorted {
            code.push_str(&random::code(self.length - sorted));
        }
        Code::from_stored(&code)
    }
}
