//! Taking a return or an exchange: first the form, then the amount, and only then the record.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use haggle_app::{Error, Permission};
use haggle_domain::cart::Cart;
use haggle_domain::money::parse_decimal;
use haggle_domain::redemption::{ChangeKind, OrderRecord, Settlement};
use haggle_domain::{Faults, OrderId, ReturnId};
use maud::{Markup, html};

use super::return_form;
use crate::form::Form;
use crate::layout::{heading, url};
use crate::posted::{Asked, Posted};
use crate::problem::{Outcome, Problem, path_id};
use crate::visitor::Visitor;
use crate::words::money;
use crate::{kept_form, links};

const CHANGED: &str = "This order has changed since you opened it, so this was not recorded. \
    Look at its history before you enter the return again: it may be there already.";

struct Desk<'a> {
    visitor: &'a Visitor,
    order: OrderRecord,
    cart: Cart,
}

pub(super) async fn show(visitor: Visitor) -> Outcome {
    let desk = Desk::open(&visitor).await?;
    Ok(desk.page(&desk.blank_form(), html! {}))
}

pub(super) async fn preview(Asked(visitor, form): Asked) -> Outcome {
    Desk::open(&visitor).await?.submit(form, true).await
}

pub(super) async fn record(Posted(visitor, form): Posted) -> Outcome {
    Desk::open(&visitor).await?.submit(form, false).await
}

impl<'a> Desk<'a> {
    async fn open(visitor: &'a Visitor) -> Result<Self, Problem> {
        visitor.caller.require(Permission::RedemptionWrite)?;
        let id: OrderId = path_id(visitor.exact("id"))?;
        let (order, cart) = visitor.app.get_order(&visitor.caller, Ok(id)).await?;
        Ok(Self { visitor, order, cart: cart.ok_or(Error::CartNotKept)? })
    }

    fn address(&self, path: &str) -> String {
        url(path, [("id", self.order.redemption.order_id.as_str())])
    }

    /// Its rows go by the lines' places, which the next change moves.
    fn state(&self) -> String {
        let last = self.order.history.changes.last();
        last.map(|it| format!("{} {}", it.at, self.order.history.changes.len())).unwrap_or_default()
    }

    fn blank_form(&self) -> Form {
        let mut form = Form::default();
        form.set("state", self.state());
        form.set("currency", self.cart.currency());
        form.set("return_id", format!("desk-{}", &self.visitor.sign_in.new_form_id()[..8]));
        form
    }

    async fn submit(&self, mut form: Form, is_preview: bool) -> Outcome {
        let order = links::order(&self.order.redemption.order_id);
        let recorded = Redirect::to(&format!("{order}&done=return")).into_response();
        // The Back button leads here.
        if self
            .order
            .history
            .changes
            .iter()
            .any(|it| it.kind == ChangeKind::Return && it.id == form.get("return_id"))
        {
            return Ok(recorded);
        }
        if form.get("state") != self.state() {
            let mut form = self.blank_form();
            form.trouble = Some(CHANGED.into());
            return Ok((StatusCode::CONFLICT, self.page(&form, html! {})).into_response());
        }
        let id: ReturnId = path_id(form.get("return_id"))?;
        let mut reading = match return_form::read(&form, &self.order, &self.cart, id) {
            Ok(reading) => reading,
            Err(faults) => return self.refused(form, faults.into(), str::to_owned),
        };
        reading.request.validate_only = is_preview;
        if !is_preview {
            let shown = parse_decimal(form.get("expected_amount"))
                .map_err(|cause| Faults::one("amount", cause));
            reading.request.expected = Some(shown.map_err(Error::from)?);
        }
        let Visitor { app, caller, .. } = self.visitor;
        match app.return_order(caller, Ok(reading.request.clone())).await {
            Ok((after, settlement)) if is_preview => {
                form.remove("expected_amount");
                let answer = self.answer(&form, &after, settlement);
                Ok(self.page(&form, answer))
            }
            Ok(_) => Ok(recorded),
            Err(error) => self.refused(form, error, |field| reading.control(field)),
        }
    }

    fn refused(&self, mut form: Form, error: Error, control: impl Fn(&str) -> String) -> Outcome {
        let status = form.refuse(error, control)?;
        Ok((status, self.page(&form, html! {})).into_response())
    }

    fn answer(&self, form: &Form, after: &OrderRecord, settlement: Settlement) -> Markup {
        let (before, quote) = (&self.order.redemption.quote, &after.redemption.quote);
        let amount = |amount| money(settlement.currency, amount);
        let is_kept = |id| quote.applied.iter().any(|it| it.promotion_id == id);
        let mut confirmed = form.clone();
        confirmed.set("expected_amount", settlement.amount());
        html! {
            section.card data-news role="status" {
                h2 {
                    @if !settlement.charged.is_zero() { "The shopper pays " (amount(settlement.charged)) }
                    @else if settlement.paid_back.is_zero() { "No money changes hands" }
                    @else { "Pay back " (amount(settlement.paid_back)) }
                }
                p {
                    "They have paid " (amount(self.order.history.paid(&self.order.redemption)))
                    ", and what they keep comes to " (amount(quote.total())) " on the terms of the order's day."
                    @for lost in before.applied.iter().filter(|it| !is_kept(it.promotion_id)) { " It no longer gets “" (lost.name.preferred()) "”." }
                    @if !settlement.waived.is_zero() { " A return never costs money, so " (amount(settlement.waived)) " is waived." }
                }
                p.hint { "Nothing has been recorded yet. haggle moves no money: settle it through your till or payment provider." }
                (kept_form::button(self.visitor, &self.address("/orders/return"), &confirmed, "Record this return", true))
            }
        }
    }

    fn page(&self, form: &Form, answer: Markup) -> Response {
        let id = &self.order.redemption.order_id;
        let body = html! {
            div.narrow-page {
                (heading(Some((&links::order(id), &format!("Order {id}"))), "Return or exchange", html! {}))
                div.stack {
                    (answer)
                    form.stack method="post" action=(self.address("/orders/return/preview")) data-outdates {
                        (self.visitor.form_tokens())
                        @for name in ["state", "currency", "return_id"] { (form.hidden(name)) }
                        (form.with_notice(return_form::view(form, &self.order, &self.cart)))
                        div.buttons { button.primary { "Show the amount" } a.button href=(links::order(id)) { "Cancel" } }
                    }
                }
            }
        };
        self.visitor.page("Return or exchange", body)
    }
}
