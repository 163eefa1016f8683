//! An empty database of either kind, used through its shell as a person would.

use std::fs::{self, File};
use std::process::{Command, Output};
use std::sync::atomic::{AtomicUsize, Ordering};

use minerva_sql::{Dialect, Form, Options};
use tempfile::TempDir;

pub struct Database {
    /// The connection string, if it is PostgreSQL.
    connection: Option<String>,
    folder: TempDir,
}

fn psql(connection: &str) -> Command {
    let mut command = Command::new("psql");
    command.args(["-X", "-A", "-t", "-q", connection]);
    command
}

impl Database {
    pub fn sqlite() -> Self {
        Self {
            connection: None,
            folder: TempDir::new().unwrap(),
        }
    }

    pub fn postgresql() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let server = std::env::var("MINERVA_POSTGRES").expect("run this under .ci/with-postgres");
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = format!("test_{}_{count}", std::process::id());
        let mut create = psql(&format!("{server} dbname=postgres"));
        create.args(["-c", &format!("CREATE DATABASE {name}")]);
        assert!(create.status().unwrap().success());
        Self {
            connection: Some(format!("{server} dbname={name}")),
            ..Self::sqlite()
        }
    }

    pub fn both() -> [Self; 2] {
        [Self::sqlite(), Self::postgresql()]
    }

    pub fn is_postgresql(&self) -> bool {
        self.connection.is_some()
    }

    pub fn options(&self, form: Form) -> Options {
        let dialect = match self.connection {
            Some(_) => Dialect::default(),
            None => Dialect::Sqlite,
        };
        Options {
            dialect,
            form,
            ..Options::default()
        }
    }

    /// Runs a script, in a session whose settings are as awkward as they can be.
    pub fn run(&self, script: &str) -> Output {
        let path = self.folder.path().join("script.sql");
        fs::write(&path, script).unwrap();
        let ran = match &self.connection {
            Some(connection) => psql(connection)
                .env("PGCLIENTENCODING", "SJIS")
                .env("PGOPTIONS", "-c standard_conforming_strings=off")
                .arg("-f")
                .arg(&path)
                .output(),
            None => Command::new("sqlite3")
                .args(["-init", "/dev/null"])
                .arg(self.folder.path().join("test.db"))
                .stdin(File::open(&path).unwrap())
                .output(),
        };
        ran.expect("psql and sqlite3 are installed")
    }

    /// Runs a script that must succeed without a word on standard error, and returns its lines.
    pub fn lines(&self, script: &str) -> Vec<String> {
        let ran = self.run(script);
        let errors = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.success() && errors.is_empty(), "{errors}");
        let text = String::from_utf8(ran.stdout).unwrap();
        text.lines().map(str::to_owned).collect()
    }

    /// As [`Database::lines`], for queries in UTF-8. Columns are separated by `|`.
    pub fn query(&self, queries: &str) -> Vec<String> {
        let encoding = self.connection.as_ref().map_or("", |_| "\\encoding UTF8\n");
        self.lines(&format!("{encoding}{queries};"))
    }

    /// An expression for the bytes of a term's exact text, in hexadecimal.
    pub fn exact_text(&self) -> &'static str {
        match self.connection {
            Some(_) => "encode(coalesce(exact, convert_to(value, 'UTF8')), 'hex')",
            None => "hex(coalesce(exact, value))",
        }
    }
}
