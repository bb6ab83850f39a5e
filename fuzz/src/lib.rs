//! What the fuzzer feeds, and what must hold of each reader's answer. Any input may be refused, and
//! none may cause a panic.

mod cursors;
mod files;
mod json;

pub struct Reader {
    pub name: &'static str,
    /// None if the input was refused.
    pub read: fn(&[u8]) -> Option<()>,
    /// Good inputs, to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub const READERS: [Reader; 5] = [
    Reader { name: "json", read: json::promotions_and_cart, seeds: json::cases },
    Reader { name: "rules", read: json::rules, seeds: json::rules_of_cases },
    Reader { name: "codes", read: files::codes, seeds: files::code_files },
    Reader { name: "orders", read: files::orders, seeds: files::order_files },
    Reader { name: "cursors", read: cursors::every_list, seeds: cursors::given_by_lists },
];

const PROMOTIONS: &[u8] = include_bytes!("../../examples/promotions.json");
const CART: &[u8] = include_bytes!("../../examples/cart.json");

#[cfg(test)]
mod tests {
    use super::*;

    /// Or the fuzzer would never get past the first check.
    #[test]
    fn most_seeds_of_each_reader_are_accepted() {
        for Reader { name, read, seeds } in READERS {
            let seeds = seeds();
            let accepted = seeds.iter().filter_map(|seed| read(seed)).count();
            assert!(2 * accepted > seeds.len(), "{name}: {accepted} of {}", seeds.len());
        }
    }
}
