use diesel::result::{DatabaseErrorKind, Error as DieselError};
use haggle_domain::{Code, PromotionId};

pub(crate) const DEADLOCK: &str = "40P01";
pub(crate) const NOT_PERMITTED: &str = "42501";

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Another transaction got there first, or took the last use. Read again and retry.
    #[error("another write got there first")]
    Contended,
    #[error("the code {code} is already in use")]
    CodeTaken { promotion_id: PromotionId, code: Code },
    #[error("another promotion at that location has the same name in {language}")]
    NameTaken { promotion_id: PromotionId, language: String },
    #[error("the database is unavailable: {0}")]
    Unavailable(String),
    #[error(
        "the database is from a newer release (it has migration {0}); run that release or a later one"
    )]
    FromNewerRelease(String),
    #[error("{0}; run `haggle migrate` as the role that owns the tables")]
    MayNotMigrate(String),
    #[error(
        "search_path starts with the schema {0}, which does not exist or is closed to this role"
    )]
    NoSuchSchema(String),
    /// A row that a later release wrote, or that was spoilt.
    #[error("a stored value cannot be read: {0}")]
    Undecodable(String),
    /// A fault of ours.
    #[error("database error: {0}")]
    Unexpected(String),
}

impl Error {
    pub(crate) fn unexpected(cause: impl std::fmt::Display) -> Self {
        Self::Unexpected(cause.to_string())
    }

    /// For an error that came from making sense of a row, and not from fetching it.
    pub(crate) fn undecodable(self) -> Self {
        match self {
            Self::Unexpected(cause) => Self::Undecodable(cause),
            other => other,
        }
    }
}

impl From<DieselError> for Error {
    fn from(error: DieselError) -> Self {
        match error {
            DieselError::DatabaseError(kind, ref info) => {
                classify(kind, info.message().trim(), &sqlstate(&error))
            }
            DieselError::RollbackErrorOnCommit { commit_error, .. } => Self::from(*commit_error),
            DieselError::BrokenTransactionManager => Self::Unavailable(error.to_string()),
            DieselError::DeserializationError(cause) => Self::Undecodable(cause.to_string()),
            _ => Self::unexpected(error),
        }
    }
}

/// Empty unless PostgreSQL gave one.
pub(crate) fn sqlstate(error: &DieselError) -> String {
    let DieselError::DatabaseError(_, info) = error else { return String::new() };
    info.sqlstate().map(|state| state.as_str().to_owned()).unwrap_or_default()
}

fn classify(kind: DatabaseErrorKind, message: &str, state: &str) -> Error {
    use DatabaseErrorKind::*;
    match kind {
        UniqueViolation | SerializationFailure => Error::Contended,
        // Both databases name the constraint, and those that guard a limit are named so.
        CheckViolation if message.contains("limit_on_") || message.contains("limit_per_") => {
            Error::Contended
        }
        CheckViolation | ForeignKeyViolation | NotNullViolation => Error::unexpected(message),
        _ if state == DEADLOCK => Error::Contended,
        // Bad data, bad SQL, or raised by a trigger.
        _ if ["22", "42", "P0"].iter().any(|class| state.starts_with(class)) => {
            Error::unexpected(message)
        }
        _ => Error::Unavailable(message.to_owned()),
    }
}
