//! How a code's [loose form](Code::loose) is stored.

use haggle_domain::Code;

/// Exactly as the index `codes_by_loose_form` has it.
pub(super) const LOOSE_FORM: &str = "coalesce(loose, replace(replace(replace(replace(code, '-', ''), '_', ''), ' ', ''), 'ー', ''))";

/// Empty if there is no other spelling to find it by. Null would do for most codes, but stripping
/// them in SQL makes storing them more than twice as slow.
pub(crate) fn loose_column(code: &Code) -> String {
    if code.as_str().bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return String::new();
    }
    code.loose()
        .filter(|loose| loose != code)
        .map(|loose| loose.as_str().into())
        .unwrap_or_default()
}
