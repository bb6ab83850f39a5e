//! Reading a request's lines straight from its bytes.
//!
//! Decoding them into generated messages allocates six times a line, which adds a tenth or more
//! to a quote. This takes only lines with nothing wrong. At anything else the whole request is decoded as
//! any other, so every refusal has one source.

use haggle_domain::cart::{AttributeValue, Attributes, Goods, Line, MAX_LINES};
use haggle_domain::money::TaxRate;
use haggle_proto as pb;
use prost::encoding::decode_key;
use prost::{DecodeError, Message, Name};
use prost_types::Struct;
use smallvec::SmallVec;

use super::cart::read_attributes;
use crate::bounds::{next_field, with_length};
use crate::writing::Protobuf;

/// A request as its handler takes it.
pub trait FromWire: Default + Send + 'static {
    type Message: Message + Name + Default;

    fn from_wire(wire: &[u8]) -> Result<Self, DecodeError>;
}

impl<M: Message + Name + Default + 'static> FromWire for M {
    type Message = M;

    fn from_wire(wire: &[u8]) -> Result<Self, DecodeError> {
        M::decode(wire)
    }
}

/// Either `lines` has all of the request's lines, or `request` has.
#[derive(Default)]
pub struct WithLines<M> {
    pub request: M,
    pub lines: Vec<Line>,
}

impl<M> From<M> for WithLines<M> {
    fn from(request: M) -> Self {
        Self { request, lines: Vec::new() }
    }
}

pub trait HasLines: Message + Name + Default + 'static {
    /// The numbers of the fields that lead to them.
    const PATH: &[u32];
    /// Of a line that gives none.
    const QUANTITY: &str;
}

impl HasLines for pb::QuoteRequest {
    const PATH: &[u32] = &[1, 8];
    const QUANTITY: &str = "";
}

impl HasLines for pb::PriceProductsRequest {
    const PATH: &[u32] = &[9];
    const QUANTITY: &str = "1";
}

impl<M: HasLines> WithLines<M> {
    /// None if anything about it is unusual.
    pub fn read_directly(wire: &[u8]) -> Option<Self> {
        let (mut rest, mut lines) = (Protobuf(Vec::with_capacity(256)), Vec::new());
        take_lines(wire, M::PATH, M::QUANTITY, &mut rest, &mut lines)?;
        Some(Self { request: M::decode(&*rest.0).ok()?, lines })
    }
}

impl<M: HasLines> FromWire for WithLines<M> {
    type Message = M;

    fn from_wire(wire: &[u8]) -> Result<Self, DecodeError> {
        Self::read_directly(wire).map_or_else(|| M::decode(wire).map(Self::from), Ok)
    }
}

fn take_lines(
    mut wire: &[u8],
    path: &[u32],
    quantity: &str,
    rest: &mut Protobuf,
    lines: &mut Vec<Line>,
) -> Option<()> {
    while !wire.is_empty() {
        let whole = wire;
        let (number, _) = decode_key(&mut &*wire).ok()?;
        match path {
            [next] if *next == number => {
                let line = read_line(with_length(&mut wire)?.1, quantity)?;
                if lines.is_empty() {
                    // Lines weigh about the same, and one more place is for shipping.
                    lines.reserve((2 + whole.len() / (whole.len() - wire.len())).min(MAX_LINES));
                }
                (lines.len() < MAX_LINES).then(|| lines.push(line))?;
            }
            [next, inner @ ..] if *next == number => {
                let start = rest.open(number);
                take_lines(with_length(&mut wire)?.1, inner, quantity, rest, lines)?;
                rest.close(start);
            }
            _ => {
                next_field(&mut wire)?;
                rest.0.extend_from_slice(&whole[..whole.len() - wire.len()]);
            }
        }
    }
    Some(())
}

/// A line's bytes, checked for UTF-8 once. Its keys and short lengths are ASCII, so that nearly
/// always covers all of its texts.
#[derive(Clone, Copy)]
struct Checked<'a>(&'a str);

impl<'a> Checked<'a> {
    /// `part` is a slice of those bytes.
    #[inline(always)]
    fn text(self, part: &'a [u8]) -> Option<&'a str> {
        let start = part.as_ptr().addr().wrapping_sub(self.0.as_ptr().addr());
        let checked = self.0.get(start..start.wrapping_add(part.len()));
        checked.or_else(|| str::from_utf8(part).ok())
    }
}

fn read_line<'a>(mut wire: &'a [u8], mut quantity: &'a str) -> Option<Line> {
    /// The key of field 8.
    const NOT_DISCOUNTABLE: u8 = 8 << 3;
    let [mut id, mut product_id, mut variant_id, mut unit_price, mut tax_rate] = [""; 5];
    let (mut group_ids, mut attributes, mut discountable) = (SmallVec::new(), None, true);
    let checked = Checked(str::from_utf8(wire).unwrap_or_default());
    while !wire.is_empty() {
        if let [NOT_DISCOUNTABLE, flag @ (0 | 1), later @ ..] = wire {
            (discountable, wire) = (*flag == 0, later);
            continue;
        }
        let (number, content) = with_length(&mut wire)?;
        let text = || checked.text(content);
        match number {
            1 => id = text()?,
            2 => product_id = text()?,
            3 => variant_id = text()?,
            4 => group_ids.push(text()?.into()),
            5 => quantity = text()?,
            6 => unit_price = text()?,
            7 => tax_rate = text()?,
            9 if attributes.is_none() => {
                attributes = Some(texts(content, checked).or_else(|| any_attributes(content))?);
            }
            _ => return None,
        }
    }
    Some(Line {
        id: id.into(),
        goods: Goods::Item {
            product_id: product_id.into(),
            variant_id: variant_id.into(),
            group_ids,
        },
        quantity: quantity.parse().ok()?,
        unit_price: unit_price.parse().ok()?,
        tax_rate: if tax_rate.is_empty() { TaxRate::default() } else { tax_rate.parse().ok()? },
        discountable,
        attributes: attributes.unwrap_or_default(),
    })
}

/// A `Struct` of nothing but text.
fn texts<'a>(mut wire: &'a [u8], checked: Checked<'a>) -> Option<Attributes> {
    let mut attributes = Attributes::default();
    while !wire.is_empty() {
        let (1, mut entry) = with_length(&mut wire)? else { return None };
        let ((1, name), (2, mut value)) = (with_length(&mut entry)?, with_length(&mut entry)?)
        else {
            return None;
        };
        let ((3, text), [], []) = (with_length(&mut value)?, value, entry) else { return None };
        let text = AttributeValue::Text(checked.text(text)?.into());
        attributes.insert(checked.text(name)?, [text]).ok()?;
    }
    Some(attributes)
}

fn any_attributes(wire: &[u8]) -> Option<Attributes> {
    /// prost counts nesting from where it starts, and `bounds` relies on its count from the request.
    /// At two bytes a level, so few cannot reach its limit of 100.
    const SHALLOW_BYTES: usize = 190;
    let object = (wire.len() <= SHALLOW_BYTES).then(|| Struct::decode(wire))?.ok()?;
    let mut faults = Default::default();
    let attributes = read_attributes(&mut faults, "", Some(&object));
    faults.or(attributes).ok()
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::convert::{quote, shelf_prices};
    use crate::json::to_struct;

    fn lines() -> Vec<pb::cart::Line> {
        // With no `..`, so that a new field does not compile until it is read above.
        let line = |id: &str, attributes| pb::cart::Line {
            id: id.into(),
            product_id: "tea".into(),
            variant_id: "é".repeat(70),
            group_ids: vec!["drinks".into(), "hot".into()],
            quantity: "2.5".into(),
            unit_price: "3.20".into(),
            tax_rate: "9".into(),
            not_discountable: id == "b",
            attributes: serde_json::from_value(attributes).ok().map(to_struct),
        };
        vec![
            line("a", json!({"brand": "x", "colour": ""})),
            line("b", json!({"size": {"ml": 330}, "tags": ["x"]})),
        ]
    }

    /// Whole, and then with some bytes changed: both ways give the same cart or the same refusal.
    fn assert_read_alike<M: HasLines>(request: &M, read: fn(WithLines<M>) -> String) {
        let (wire, mut rng, mut taken) = (request.encode_to_vec(), StdRng::seed_from_u64(1), 0);
        assert_eq!(WithLines::<M>::from_wire(&wire).unwrap().lines.len(), 2);
        for changes in (0..3).cycle().take(9_000) {
            let mut wire = wire.clone();
            for _ in 0..changes {
                let byte = rng.random_range(0..0x90);
                *wire.choose_mut(&mut rng).unwrap() = byte;
            }
            let direct = WithLines::<M>::from_wire(&wire);
            taken +=
                usize::from(changes > 0 && direct.as_ref().is_ok_and(|it| !it.lines.is_empty()));
            assert_eq!(direct.map(read), M::decode(&*wire).map(|it| read(it.into())), "{wire:?}");
        }
        assert!(taken > 100, "{taken}");
    }

    /// So a new field fails here until `lines` gives it a value, and then until it is read above.
    #[test]
    fn the_sample_sets_every_field_of_a_line() {
        let wire: Vec<_> = lines().iter().flat_map(Message::encode_to_vec).collect();
        let mut rest = &wire[..];
        let set: Vec<_> = std::iter::from_fn(|| Some(next_field(&mut rest)?.0)).collect();
        for field in crate::json::descriptor::<pb::cart::Line>().fields() {
            assert!(set.contains(&field.number()), "{} is not in the sample", field.name());
        }
    }

    #[test]
    fn attributes_nest_no_deeper_than_prost_allows_a_request() {
        let (mut nested, mut answers) = (json!(1), Vec::new());
        for _ in 0..60 {
            nested = json!([nested]);
            let attributes =
                serde_json::from_value(json!({"a": [{"b": nested}]})).ok().map(to_struct);
            let lines = vec![pb::cart::Line { attributes, ..lines().remove(0) }];
            let cart = Some(pb::Cart { lines, ..Default::default() });
            let wire = pb::QuoteRequest { cart, ..Default::default() }.encode_to_vec();
            let is_read = pb::QuoteRequest::decode(&*wire).is_ok();
            assert_eq!(WithLines::<pb::QuoteRequest>::from_wire(&wire).is_ok(), is_read);
            answers.push(is_read);
        }
        assert!(answers.contains(&true) && answers.contains(&false));
    }

    #[test]
    fn lines_are_read_as_their_messages_are() {
        let shipping =
            vec![pb::cart::Shipping { id: "post".into(), price: "1".into(), ..Default::default() }];
        let cart =
            pb::Cart { currency: "EUR".into(), lines: lines(), shipping, ..Default::default() };
        let request = pb::QuoteRequest { cart: Some(cart), explain: true, ..Default::default() };
        assert_read_alike(&request, |it| {
            format!("{:?}", quote::read(&it.request, it.lines, Default::default()))
        });

        let mut products = lines();
        products[0].quantity.clear();
        let request =
            pb::PriceProductsRequest { currency: "EUR".into(), products, ..Default::default() };
        assert_read_alike(&request, |it| {
            format!("{:?}", shelf_prices::read(it, Default::default()))
        });
    }
}
