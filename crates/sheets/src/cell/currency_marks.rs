//! What stands beside an amount to say its currency: `€`, `R$`, `US $`, `kr.`, `CHF`.

use std::sync::LazyLock;

use compact_str::CompactString;
use foldhash::HashMap;
use haggle_domain::money::Currency;

/// Each mark in lower case, with no dots or spaces, and the currencies that are written with it.
const MARKS: &str = "£=GBP,EGP,GIP,FKP,SHP €=EUR euro=EUR euros=EUR ¥=JPY,CNY ￥=JPY,CNY 円=JPY 元=CNY,TWD rmb=CNY \
    ₩=KRW 원=KRW ₹=INR rs=INR,PKR,LKR,NPR,MUR ₨=INR,PKR,LKR,NPR,MUR ₫=VND đ=VND ₽=RUB \
    руб=RUB,BYN р=RUB,BYN ₴=UAH грн=UAH ₸=KZT ₺=TRY tl=TRY ₪=ILS ₱=PHP ₦=NGN ฿=THB \
    kr=SEK,NOK,DKK,ISK zł=PLN kč=CZK ft=HUF lei=RON,MDL лв=BGN din=RSD rp=IDR rm=MYR \
    fr=CHF,XOF,XAF sfr=CHF r=ZAR s/=PEN ksh=KES tk=BDT ৳=BDT dh=MAD,AED دإ=AED رس=SAR sr=SAR \
    r$=BRL us$=USD $us=USD u$s=USD c$=CAD,NIO ca$=CAD $ca=CAD cdn$=CAD a$=AUD au$=AUD nz$=NZD \
    hk$=HKD s$=SGD sg$=SGD mx$=MXN mex$=MXN nt$=TWD rd$=DOP";

/// Those written with a bare `$`, besides the dollars, whose codes end in D.
const PESOS: &str = "MXN ARS CLP COP BRL UYU DOP CUP NIO CVE MOP";

/// Not the cent sign, beside which a number is a hundredth.
fn is_symbol(c: char) -> bool {
    matches!(c, '$' | '£' | '¥' | '￥' | '฿' | '֏' | '៛' | '﷼' | '\u{20a0}'..='\u{20c0}')
}

/// Without signs, brackets, Excel's `="…"` and the marks of right-to-left text.
fn bare(side: &str) -> CompactString {
    let is_trimming =
        |c: &char| c.is_whitespace() || "+-−()=\"'.\u{200e}\u{200f}\u{61c}".contains(*c);
    side.chars().filter(|c| !is_trimming(c)).take(12).flat_map(char::to_lowercase).collect()
}

fn currencies(mark: &str) -> Option<&'static str> {
    static BY_MARK: LazyLock<HashMap<&str, &str>> =
        LazyLock::new(|| MARKS.split(' ').filter_map(|entry| entry.split_once('=')).collect());
    BY_MARK.get(mark).copied()
}

/// Whether the text on one side of a number is nothing, or says only its currency.
pub(super) fn is_mark(side: &str) -> bool {
    if matches!(side, "" | "$" | "€" | "£") {
        return true;
    }
    let mark = bare(side);
    let letters = mark.replace(is_symbol, "");
    let is_countrys = mark.contains(is_symbol)
        && letters.len() <= 3
        && letters.bytes().all(|byte| byte.is_ascii_alphabetic());
    mark.is_empty()
        || is_countrys
        || currencies(&mark).is_some()
        || letters.parse::<Currency>().is_ok()
}

/// Whether an amount is marked as being in another currency.
pub(crate) fn is_foreign(cell: &str, currency: Currency) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let expected = currency.code();
    let is_other = |side: &str| {
        let mark = bare(side);
        match (mark.as_str(), currencies(&mark)) {
            ("", _) => false,
            ("$", _) => !expected.ends_with('D') && !PESOS.contains(expected),
            (_, Some(currencies)) => !currencies.contains(expected),
            _ => mark.replace(is_symbol, "").parse().is_ok_and(|it: Currency| it != currency),
        }
    };
    cell.split(is_digit).next().is_some_and(is_other)
        || cell.rsplit(is_digit).next().is_some_and(is_other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_currencys_mark_is_noticed() {
        let is_foreign_in = |code: &str, cell| is_foreign(cell, code.parse().unwrap());
        for (cell, expected, other) in [
            ("R$ 5,00", "BRL", "USD"),
            ("US $5.00", "USD", "CAD"),
            ("$5.00 CAD", "CAD", "USD"),
            ("$5", "MXN", "SEK"),
            ("5 zł", "PLN", "EUR"),
            ("(£5)", "GBP", "EUR"),
        ] {
            assert!(!is_foreign_in(expected, cell) && is_foreign_in(other, cell), "{cell}");
        }
    }
}
