//! Who did something, by a name that people know.

use std::collections::HashMap;

use crate::visitor::Visitor;

pub(crate) struct Actors(HashMap<String, String>);

impl Actors {
    pub(crate) async fn named(visitor: &Visitor, actors: Vec<&String>) -> haggle_app::Result<Self> {
        visitor
            .app
            .key_names(&visitor.caller, actors.into_iter().cloned().collect())
            .await
            .map(Self)
    }

    pub(crate) fn name(&self, actor: &str) -> String {
        match (self.0.get(actor), actor.split_once(':')) {
            (Some(name), _) => name.clone(),
            (_, Some(("key", id))) => format!("A key with no name ({id})"),
            (_, Some(("jwt", subject))) => subject.into(),
            _ if actor == "cli" => "The command line".into(),
            _ => actor.into(),
        }
    }
}
