use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::BigInt;
use haggle_app::{App, Clock, ImageStore, Settings};
use haggle_store::Store;
use tempfile::TempDir;

/// A database of its own, with real commits, and a folder beside it.
pub(crate) struct Database {
    pub url: String,
    pub folder: TempDir,
    /// The server's own URL and this database's name, to drop it by.
    postgres: Option<(String, String)>,
}

#[derive(QueryableByName)]
struct Number {
    #[diesel(sql_type = BigInt)]
    n: i64,
}

impl Database {
    pub(crate) fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            url: format!("sqlite://{}/haggle.db", folder.path().display()),
            folder,
            postgres: None,
        }
    }

    pub(crate) fn postgres() -> Self {
        Self::on(super::programs::shared_postgres())
    }

    /// A new database on this PostgreSQL server.
    pub(crate) fn on(server: String) -> Self {
        let name = format!("haggle_test_{:x}", rand::random::<u64>());
        PgConnection::establish(&server)
            .unwrap()
            .batch_execute(&format!("CREATE DATABASE {name}"))
            .unwrap();
        let url = format!("{}/{name}", server.rsplit_once('/').unwrap().0);
        Self { url, folder: tempfile::tempdir().unwrap(), postgres: Some((server, name)) }
    }

    pub(crate) fn is_postgres(&self) -> bool {
        self.postgres.is_some()
    }

    pub(crate) fn store(&self) -> Store {
        let store = Store::open(&self.url.parse().unwrap(), 10).unwrap();
        store.migrate().unwrap();
        store
    }

    /// The use cases in this process, for a test that must set the time.
    pub(crate) fn app(&self, clock: &Clock) -> App {
        let mut settings = Settings::default();
        settings.clock = clock.clone();
        settings.images =
            Some(ImageStore::folder(&self.folder.path().join("haggle-images")).unwrap());
        settings.stale_quotes_for = std::time::Duration::MAX;
        App::new(self.store(), settings).unwrap()
    }

    /// Behind the product's back.
    pub(crate) fn try_sql(&self, sql: &str) -> QueryResult<()> {
        match self.url.strip_prefix("sqlite://") {
            Some(path) => open_sqlite(path).batch_execute(sql),
            None => PgConnection::establish(&self.url).unwrap().batch_execute(sql),
        }
    }

    pub(crate) fn sql(&self, sql: &str) {
        self.try_sql(sql).unwrap();
    }

    /// Runs it in a transaction that keeps its locks until the result is dropped, and rolls back.
    pub(crate) fn leave_open(&self, sql: &str) -> Box<dyn SimpleConnection> {
        let mut connection: Box<dyn SimpleConnection> = match self.url.strip_prefix("sqlite://") {
            Some(path) => Box::new(open_sqlite(path)),
            None => Box::new(PgConnection::establish(&self.url).unwrap()),
        };
        connection.batch_execute(&format!("BEGIN; {sql}")).unwrap();
        connection
    }

    /// How many of PostgreSQL's sessions on this database are waiting for such a thing.
    pub(crate) fn waiting_for(&self, kind: &str) -> i64 {
        self.count(&format!(
            "pg_stat_activity WHERE datname = current_database() AND wait_event_type = '{kind}'"
        ))
    }

    /// `count("codes WHERE order_id IS NULL")`.
    pub(crate) fn count(&self, rows: &str) -> i64 {
        let query = diesel::sql_query(format!("SELECT count(*) AS n FROM {rows}"));
        let number: QueryResult<Number> = match self.url.strip_prefix("sqlite://") {
            Some(path) => query.get_result(&mut open_sqlite(path)),
            None => query.get_result(&mut PgConnection::establish(&self.url).unwrap()),
        };
        number.unwrap().n
    }

    /// Makes one kind of write to a table fail, until the returned SQL is run.
    pub(crate) fn sabotage(&self, write: &str, table: &str) -> String {
        if !self.is_postgres() {
            self.sql(&format!("CREATE TRIGGER fault BEFORE {write} ON {table} BEGIN SELECT RAISE(ABORT, 'injected'); END"));
            return "DROP TRIGGER fault".into();
        }
        self.sql(&format!(
            "CREATE FUNCTION fault() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''injected''; END'; \
             CREATE TRIGGER fault BEFORE {write} ON {table} FOR EACH ROW EXECUTE FUNCTION fault()"
        ));
        "DROP FUNCTION fault CASCADE".into()
    }
}

fn open_sqlite(path: &str) -> SqliteConnection {
    let mut connection = SqliteConnection::establish(path).unwrap();
    connection.batch_execute("PRAGMA busy_timeout = 30000").unwrap();
    connection
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres
            && let Ok(mut connection) = PgConnection::establish(server)
        {
            let _ = connection.batch_execute(&format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}
