//! One line of an order, by role.

use haggle_domain::text::Excerpt;

use crate::cell::words::{is_any, is_nothing};
use crate::orders::header::Header;
use crate::orders::header::packed::Unpacked;
use crate::orders::role::Role;
use crate::sheet::Row;

#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub row: &'a Row<'a>,
    pub header: &'a Header,
    /// Where the row holds several lines: this one, and whether it is the first.
    pub unpacked: Option<&'a (Unpacked<'a>, bool)>,
}

impl<'a> Cells<'a> {
    pub(super) fn start(self) -> usize {
        self.row.start
    }

    #[inline(always)]
    pub(super) fn at(self, column: usize) -> &'a str {
        let Some((line, is_first)) = self.unpacked else { return self.row.cell(column) };
        match column.checked_sub(self.header.heading.width()) {
            Some(part) => line[part],
            None if *is_first => self.row.cell(column),
            None => "",
        }
    }

    /// The first of the role's cells that is not blank.
    #[inline(always)]
    pub(super) fn get(self, role: Role) -> &'a str {
        let [first, others @ ..] = self.header.columns(role) else { return "" };
        match self.at(*first) {
            "" => {
                others.iter().map(|at| self.at(*at)).find(|it| !it.is_empty()).unwrap_or_default()
            }
            cell => cell,
        }
    }

    pub(super) fn all(self, role: Role) -> impl Iterator<Item = &'a str> {
        self.header.columns(role).iter().map(move |column| self.at(*column))
    }

    /// Guests are nobody, and not all one customer. WooCommerce gives them the id 0.
    pub(super) fn customer(self) -> &'a str {
        const GUESTS: [&str; 7] =
            ["0", "0.0", "guest", "walkin", "walk-in", "walk in", "anonymous"];
        let is_someone =
            |cell: &&str| !cell.is_empty() && !is_nothing(cell) && !is_any(cell, &GUESTS);
        self.all(Role::Customer).find(is_someone).unwrap_or_default()
    }

    /// `"free" under "Price"`.
    pub(super) fn shown(self, role: Role) -> String {
        let roles = [role].into_iter().chain((role == Role::Time).then_some(Role::TimeOfDay));
        let columns = roles.filter_map(|role| self.header.columns(role).first());
        let shown = |column: &usize| {
            format!("{} under {}", Excerpt(self.at(*column)), Excerpt(&self.header.title(*column)))
        };
        columns.map(shown).collect::<Vec<_>>().join(" and ")
    }
}
