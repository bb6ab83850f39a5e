use crate::named_enum;

named_enum! {
    /// Buy-gets are applied first.
    #[derive(Default)]
    pub enum Kind {
        BuyGet = "BUY_GET",
        #[default]
        Standard = "STANDARD",
    }
}
