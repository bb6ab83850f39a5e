//! A cart as bytes, by which a repeated request is told from a changed one.
//!
//! Hashes of these bytes are stored with redemptions, so the format must stay as it is.

use compact_str::ToCompactString;
use sha2::{Digest, Sha256};

use super::{AttributeValue, Attributes, Cart, Goods};

impl Cart {
    /// What an order keeps of its [`Self::fingerprint`].
    pub(crate) fn hash(&self) -> Vec<u8> {
        Sha256::digest(self.fingerprint()).to_vec()
    }
    /// Equal for carts that differ only in the order of lines, codes or groups, or in spelling.
    pub fn fingerprint(&self) -> Vec<u8> {
        let mut out = Fingerprint(Vec::with_capacity(128 * (1 + self.lines.len())));
        out.text(self.currency.code());
        out.text(&self.shopper.channel);
        out.text(&self.shopper.location_id);
        out.text(self.customer_id().map_or("", |id| id.as_str()));
        out.list(self.codes.iter().map(|code| code.as_str()));
        out.0.push(self.prices_include_tax.into());
        out.attributes(&self.shopper.attributes);
        for line in self.line_order.iter().map(|&index| &self.lines[index]) {
            out.text(&line.id);
            out.0.extend([u8::from(line.is_shipping()), line.discountable.into()]);
            match &line.goods {
                Goods::Item { product_id, variant_id, group_ids } => {
                    out.text(product_id);
                    out.text(variant_id);
                    out.list(group_ids.iter().map(|id| id.as_str()));
                }
                Goods::Shipping { method } => out.text(method),
            }
            let price = line.unit_price.fine_minor(self.currency);
            for number in [line.quantity.wide(), price, line.tax_rate.gross_factor()] {
                out.0.extend(number.to_le_bytes());
            }
            out.attributes(&line.attributes);
        }
        // Last, and only if there are any, so that a cart without them keeps its fingerprint.
        if !self.aliases.is_empty() {
            out.0.push(END_OF_LIST);
            out.list(self.aliases.iter().map(|alias| alias.as_str()));
        }
        out.0
    }
}

struct Fingerprint(Vec<u8>);

/// Neither byte occurs in UTF-8, so no text can pass for two.
const END_OF_TEXT: u8 = 0xff;
const END_OF_LIST: u8 = 0xfe;

impl Fingerprint {
    fn text(&mut self, text: &str) {
        self.0.extend(text.as_bytes());
        self.0.push(END_OF_TEXT);
    }

    /// Sorted, because no rule can tell in what order a list came.
    fn list(&mut self, texts: impl Iterator<Item = impl AsRef<str> + Ord>) {
        let mut texts: Vec<_> = texts.collect();
        texts.sort_unstable();
        texts.iter().for_each(|text| self.text(text.as_ref()));
        self.0.push(END_OF_LIST);
    }

    fn attributes(&mut self, attributes: &Attributes) {
        for (name, values) in attributes.iter() {
            self.text(name);
            self.list(values.iter().map(|value| match value {
                AttributeValue::Text(text) => text.clone(),
                AttributeValue::Number(number) => number.normalize().to_compact_string(),
                AttributeValue::Boolean(flag) => flag.to_compact_string(),
                AttributeValue::Opaque => "\0".into(),
            }));
        }
        self.0.push(END_OF_LIST);
    }
}
