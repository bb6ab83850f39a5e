//! What holds for every call, whichever way it comes in.

pub(crate) mod access;
pub(crate) mod browsers;
pub(crate) mod generated_clients;
pub(crate) mod grpc;
pub(crate) mod json;
pub(crate) mod limits;
pub(crate) mod pages;
pub(crate) mod tokens;
pub(crate) mod uploads;
