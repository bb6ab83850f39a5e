//! A sale that a till priced without the server.

use std::collections::HashMap;

use haggle_app::OfflineSale;
use haggle_domain::cart::Cart;
use haggle_domain::money::{Amount, Exact};
use haggle_domain::pricing::{Applied, Set, SetLine, Share};
use haggle_domain::text::check_prose;
use haggle_domain::{Faults, Invalid};
use haggle_proto as pb;

use super::{cart, non_empty, read_time};

pub fn read(request: &pb::RecordSaleRequest, mut faults: Faults) -> Result<OfflineSale, Faults> {
    let order_id = faults.required("order_id", &request.order_id);
    let cart = cart::read(&mut faults, request.cart.as_ref());
    let sold_at = read_time(&mut faults, "sold_at", request.sold_at);
    if request.sold_at.is_none() {
        faults.add("sold_at", "is required");
    }
    let applied = cart.as_ref().map(|cart| {
        let lines = cart.lines().iter().enumerate().map(|(at, line)| (line.id.as_str(), at));
        let mut reader = Reader { faults: &mut faults, cart, lines: lines.collect() };
        let all = request.applied.iter().enumerate();
        Vec::from_iter(all.filter_map(|(at, it)| reader.applied(&format!("applied[{at}]"), it)))
    });
    let ((order_id, sold_at), (cart, applied)) =
        faults.or_some(order_id.zip(sold_at).zip(cart.zip(applied)))?;
    OfflineSale::new(order_id, cart, sold_at, applied)
}

struct Reader<'a> {
    faults: &'a mut Faults,
    cart: &'a Cart,
    lines: HashMap<&'a str, usize>,
}

impl Reader<'_> {
    fn applied(&mut self, path: &str, applied: &pb::quote::Applied) -> Option<Applied> {
        let promotion_id =
            self.faults.required(format_args!("{path}.promotion_id"), &applied.promotion_id);
        self.faults.check(format_args!("{path}.code"), check_prose(&applied.code, 256));
        let shares = applied.shares.iter().enumerate();
        let shares =
            shares.filter_map(|(at, it)| self.share(&format!("{path}.shares[{at}]"), it)).collect();
        let sets = applied.sets.iter().enumerate();
        let sets = sets.map(|(at, it)| self.set(&format!("{path}.sets[{at}]"), it)).collect();
        Some(Applied {
            amount: self.amount(path, &applied.amount)?,
            promotion_id: promotion_id?,
            campaign_id: None,
            code: non_empty(applied.code.trim().into()).map(Into::into),
            single_use: false,
            campaign_single_use: false,
            name: Default::default(),
            shares,
            sets,
        })
    }

    /// One without a quantity is of its whole line.
    fn share(&mut self, path: &str, share: &pb::quote::Share) -> Option<Share> {
        let (line, amount) = (self.line(path, &share.line_id), self.amount(path, &share.amount));
        let quantity = self.faults.optional(format_args!("{path}.quantity"), &share.quantity);
        let whole = self.cart.lines().get(line?)?.quantity;
        Some(Share { line: line?, quantity: quantity.unwrap_or(whole), amount: amount? })
    }

    fn set(&mut self, path: &str, set: &pb::quote::Set) -> Set {
        let count = u64::try_from(set.count).map_err(|_| Invalid::new("must not be negative"));
        let count = self.faults.check(format_args!("{path}.count"), count).unwrap_or_default();
        let lines = set.lines.iter().enumerate().filter_map(|(at, it)| {
            let path = format!("{path}.lines[{at}]");
            let quantity = self.faults.required(format_args!("{path}.quantity"), &it.quantity);
            Some(SetLine {
                line: self.line(&path, &it.line_id)?,
                quantity: quantity?,
                paid: it.paid,
            })
        });
        Set { count, lines: lines.collect() }
    }

    fn line(&mut self, path: &str, id: &str) -> Option<usize> {
        let line = self
            .lines
            .get(id)
            .copied()
            .ok_or_else(|| Invalid::value(id, "is not a line of the cart"));
        self.faults.check(format_args!("{path}.line_id"), line)
    }

    fn amount(&mut self, path: &str, text: &str) -> Option<Amount> {
        let field = format_args!("{path}.amount");
        let Exact(major) = self.faults.required(field, text)?;
        self.faults.check(field, self.cart.currency().sum(major))
    }
}
