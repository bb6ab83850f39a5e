use crate::named_enum;

named_enum! {
    #[derive(Default)]
    pub enum Kind {
        BuyGet = "BUY_GET",
        #[default]
        Standard = "STANDARD",
        Bundle = "BUNDLE",
        /// No discount of its own: a code, a schedule and limits over other promotions.
        Campaign = "CAMPAIGN",
    }
}
