//! Every ISO 4217 code that haggle has ever taken.
//!
//! Stored amounts are minor units, so a code is never removed from here and never changes its
//! decimals, even when its currency is withdrawn. A test says when ISO has a new one.

use std::sync::LazyLock;

const NO_DECIMALS: &str = "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF";
const TWO_DECIMALS: &str = "\
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BMD BND BOB BOV BRL BSD BTN BWP BYN \
    BZD CAD CDF CHE CHF CHW CNY COP COU CRC CUC CUP CVE CZK DKK DOP DZD EGP ERN ETB EUR FJD \
    FKP GBP GEL GHS GIP GMD GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IRR JMD KES KGS KHR KPW \
    KYD KZT LAK LBP LKR LRD LSL MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN \
    NAD NGN NIO NOK NPR NZD PAB PEN PGK PHP PKR PLN QAR RON RSD RUB SAR SBD SCR SDG SEK SGD \
    SHP SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TOP TRY TTD TWD TZS UAH USD USN UYU \
    UZS VED VES WST XAD XCD XCG YER ZAR ZMW ZWG ZWL";
const THREE_DECIMALS: &str = "BHD IQD JOD KWD LYD OMR TND";
const FOUR_DECIMALS: &str = "CLF UYW";

/// Gold, drawing rights and "no currency" have a code but nothing to round to.
pub(super) const NO_MINOR_UNIT: &str = "XAG XAU XBA XBB XBC XBD XDR XPD XPT XSU XTS XUA XXX";

/// Each code with its decimals, in alphabetical order.
pub(super) static CODES: LazyLock<Vec<(&str, u16)>> = LazyLock::new(|| {
    let lists = [(NO_DECIMALS, 0), (TWO_DECIMALS, 2), (THREE_DECIMALS, 3), (FOUR_DECIMALS, 4)];
    let each =
        |(codes, decimals): (&'static str, u16)| codes.split(' ').map(move |c| (c, decimals));
    let mut all: Vec<_> = lists.into_iter().flat_map(each).collect();
    all.sort_unstable();
    all
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::money::Currency;

    #[test]
    fn every_currency_of_iso_4217_is_here_with_its_decimals() {
        for iso in (0..1000).filter_map(iso_currency::Currency::from_numeric) {
            let decimals = iso.code().parse().ok().map(Currency::decimals);
            assert_eq!(decimals, iso.exponent().map(u32::from), "{}", iso.code());
        }
    }

    #[test]
    fn a_withdrawn_currency_stays() {
        // The last was already gone from `iso_currency` when release 0.1.0 was made.
        for code in ["BGN", "CUC", "HRK", "SLL", "ZWL", "ANG"] {
            assert_eq!(code.parse().map(Currency::decimals), Ok(2), "{code}");
        }
        assert!(CODES.windows(2).all(|pair| pair[0].0 < pair[1].0), "a code is listed twice");
    }
}
