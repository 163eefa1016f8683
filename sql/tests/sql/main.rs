//! Exports, loaded into real databases.
//!
//! These tests need `sqlite3`, `psql` and a server, so they run only when asked for:
//! `.ci/with-postgres cargo test -p minerva-sql -- --ignored --skip corpus`.

mod database;
mod loading;
mod lubm;
mod round_trip;
mod support;
mod views;
