//! Which addresses a merchant may aim the server at: public ones, and those that the operator lists.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use haggle_domain::Invalid;
use ipnet::IpNet;
use reqwest::Url;

const MAX_URL_BYTES: usize = 2000;

/// Those of IANA's special-purpose ranges that are not the internet, and multicast.
const NOT_PUBLIC: [&str; 19] = [
    "0.0.0.0/8",
    "10.0.0.0/8",
    "100.64.0.0/10",
    "127.0.0.0/8",
    "168.63.129.16/32", // Looks public, but on Azure it is the machine's own host.
    "169.254.0.0/16",
    "172.16.0.0/12",
    "192.0.0.0/24",
    "192.0.2.0/24",
    "192.88.99.0/24",
    "192.168.0.0/16",
    "198.18.0.0/15",
    "198.51.100.0/24",
    "203.0.113.0/24",
    "224.0.0.0/3",
    "2001::/23", // With Teredo, which like 6to4 can lead to any IPv4 address.
    "2001:db8::/32",
    "2002::/16",
    "3fff::/20",
];

/// A range of addresses, such as `10.1.0.0/16`, or a single one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network(IpNet);

impl FromStr for Network {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let network =
            text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from));
        network
            .map(Self)
            .map_err(|_| Invalid::value(text, "is not an address, or a range like 10.1.0.0/16"))
    }
}

#[derive(Clone)]
pub(super) struct Reach(pub Arc<[Network]>);

impl Reach {
    pub(super) fn allows(&self, address: IpAddr) -> bool {
        let address = destination(address);
        is_public(address) || self.0.iter().any(|network| network.0.contains(&address))
    }

    /// A name is judged each time that it is resolved, since it can change.
    pub(super) fn check_url(&self, text: &str) -> Result<Url, Invalid> {
        let refuse = |cause: &str| Err(Invalid::new(cause));
        let url = match text.trim() {
            "" => return refuse("is required"),
            long if long.len() > MAX_URL_BYTES => {
                return refuse(&format!("must have at most {MAX_URL_BYTES} bytes"));
            }
            text => Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https")),
        };
        let Some(url) = url else {
            return refuse("must be an http or https URL, such as https://example.com/hooks");
        };
        if !url.username().is_empty() || url.password().is_some() {
            return refuse(
                "must not hold a user or a password; a receiver knows haggle by the signature",
            );
        }
        // The parser has turned every other spelling of an address into the usual one.
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let is_allowed = match host.parse() {
            Ok(address) => self.allows(address),
            Err(_) if host.trim_end_matches('.').rsplit('.').next() == Some("localhost") => {
                self.allows(Ipv4Addr::LOCALHOST.into()) || self.allows(Ipv6Addr::LOCALHOST.into())
            }
            Err(_) => true,
        };
        if is_allowed { Ok(url) } else { refuse(OUT_OF_REACH) }
    }
}

pub(super) const OUT_OF_REACH: &str =
    "leads to an address that is not public, and not in the server's --webhook-networks";

/// The IPv4 address that a mapped or a NAT64 one stands for.
fn destination(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V6(v6) if v6.segments()[..6] == [0x64, 0xff9b, 0, 0, 0, 0] => {
            let [.., a, b, c, d] = v6.octets();
            IpAddr::from([a, b, c, d])
        }
        _ => address.to_canonical(),
    }
}

fn is_public(address: IpAddr) -> bool {
    static RANGES: LazyLock<[IpNet; NOT_PUBLIC.len()]> =
        LazyLock::new(|| NOT_PUBLIC.map(|range| range.parse().expect("it is a range")));
    // All of the IPv6 internet is in 2000::/3.
    let may_be = !matches!(address, IpAddr::V6(v6) if v6.segments()[0] >> 13 != 1);
    may_be && !RANGES.iter().any(|range| range.contains(&address))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reach(networks: &[&str]) -> Reach {
        Reach(networks.iter().map(|network| network.parse().unwrap()).collect())
    }

    #[track_caller]
    fn check(reach: &Reach, is_allowed: bool, addresses: &str) {
        for address in addresses.split_whitespace() {
            assert_eq!(reach.allows(address.parse().unwrap()), is_allowed, "{address}");
        }
    }

    #[test]
    fn only_public_addresses_are_in_reach() {
        let reach = reach(&[]);
        check(
            &reach,
            true,
            "1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0",
        );
        check(
            &reach,
            true,
            "198.20.0.0 223.255.255.255 2606:4700::1 2001:200::1 ::ffff:1.1.1.1 64:ff9b::1.1.1.1",
        );
        check(
            &reach,
            false,
            "0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254",
        );
        check(
            &reach,
            false,
            "168.63.129.16 169.254.1.1 172.16.0.0 172.31.255.255 192.0.0.192 192.168.1.1",
        );
        check(
            &reach,
            false,
            "198.19.255.255 192.0.2.1 203.0.113.9 224.0.0.1 240.0.0.1 255.255.255.255",
        );
        check(
            &reach,
            false,
            ":: ::1 fe80::1 fec0::1 fc00::1 fd12::1 ff02::1 100::1 2001:db8::1 3fff::1 5f00::1",
        );
        check(
            &reach,
            false,
            "::ffff:127.0.0.1 ::ffff:10.0.0.1 ::10.0.0.1 ::ffff:0:10.0.0.1 64:ff9b::10.0.0.1",
        );
        check(&reach, false, "64:ff9b:1::1 2002:a00:1::1 2001:0:1::1");
    }

    #[test]
    fn the_operator_adds_ranges_and_single_addresses() {
        let reach = reach(&["10.1.0.0/16", " 127.0.0.1", "fd00:1::/32"]);
        check(&reach, true, "10.1.0.0 10.1.255.255 ::ffff:10.1.2.3 127.0.0.1 fd00:1::9 1.1.1.1");
        check(&reach, false, "10.0.255.255 10.2.0.0 127.0.0.2 ::1 fd00:2::9");
        assert!(
            ["10.0.0.0/33", "intranet", "10.0.0"].iter().all(|bad| bad.parse::<Network>().is_err())
        );
    }

    #[test]
    fn an_address_in_a_url_is_judged_however_it_is_spelt() {
        let hosts = "127.0.0.1 127.1 2130706433 0x7f.0.0.1 0177.0.0.1 127.0.0.1. %31%32%37.0.0.1 \
            １２７.０.０.１ [::ffff:7f00:1] localhost LOCALHOST. shop.localhost";
        for url in hosts.split_whitespace().map(|host| format!("http://{host}:8080/hooks")) {
            assert_eq!(reach(&[]).check_url(&url), Err(Invalid::new(OUT_OF_REACH)), "{url}");
            assert!(reach(&["127.0.0.1"]).check_url(&url).is_ok(), "{url}");
        }
        let url = reach(&[]).check_url(" HTTPS://Localhost.Example/hooks?a=1 ").unwrap();
        assert_eq!(url.as_str(), "https://localhost.example/hooks?a=1");
    }
}
