//! The real binary.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{Client, Database, haggle_binary, shell};

#[derive(Debug)]
pub(crate) struct Output {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.stdin(Stdio::null()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { succeeded: output.status.success(), stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn ok(self) -> String {
        assert!(self.succeeded, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn refusal(self) -> String {
        assert!(!self.succeeded, "it succeeded: {}", self.stdout);
        self.stderr
    }
}

/// With none of the developer's own settings or credentials.
fn haggle(folder: &Path) -> Command {
    let mut command = haggle_binary();
    command.current_dir(folder).env_clear();
    command
}

impl Database {
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = haggle(self.folder.path());
        command.env("HAGGLE_DATABASE_URL", &self.url).args(args);
        command
    }

    #[track_caller]
    pub(crate) fn run(&self, args: &[&str]) -> Output {
        Output::of(&mut self.command(args))
    }

    pub(crate) fn key(&self, args: &[&str]) -> String {
        self.run(&[&["keys", "create"], args].concat()).ok().trim().to_owned()
    }

    /// Puts a file where commands will find it by its name.
    pub(crate) fn file(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.folder.path().join(name), content).unwrap();
    }

    pub(crate) fn serve(&self, args: &[&str]) -> Server {
        Server::start(self.command(&[&["serve"], args].concat()), self.folder.path())
    }

    #[track_caller]
    pub(crate) fn assert_counters_agree(&self) {
        assert_eq!(self.run(&["check"]).ok(), "Every counter agrees with the ledger.\n");
    }
}

pub(crate) struct Server {
    /// `http://127.0.0.1:PORT`.
    pub address: String,
    pub child: Child,
    pub stdout: BufReader<ChildStdout>,
    log: PathBuf,
}

impl Server {
    pub(crate) fn start(mut command: Command, folder: &Path) -> Self {
        let log = folder.join(format!("{:x}.log", rand::random::<u32>()));
        command.env("HAGGLE_LISTEN", "127.0.0.1:0");
        // Tests share a few cores, so a request may rightly take far longer than in production.
        command.env("HAGGLE_DEADLINE", "60s");
        let mut child =
            command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap();
        let (mut stdout, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        stdout.read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("haggle is listening on ").map(str::to_owned);
        let server = Self { address: address.clone().unwrap_or_default(), child, stdout, log };
        assert!(address.is_some(), "the server did not start: {}", server.log());
        server
    }

    pub(crate) fn client(&self, key: &str) -> Client {
        Client::new(&self.address, key)
    }

    /// `signal("TERM")`.
    pub(crate) fn signal(&self, name: &str) {
        Output::of(&mut shell(&format!("kill -s {name} {}", self.child.id()))).ok();
    }

    pub(crate) fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            let log = self.log();
            log.lines()
                .filter(|line| !line.contains(r#""level":"INFO""#))
                .take(20)
                .for_each(|line| eprintln!("{line}"));
        } else {
            assert!(!self.log().contains("panicked"), "{}", self.log());
        }
    }
}

/// A running server, and a client with every permission for the merchant `shop`.
pub(crate) struct Shop {
    pub api: Client,
    pub server: Server,
    pub database: Database,
}

impl Shop {
    pub(crate) fn open(database: Database) -> Self {
        Self::with(database, &[])
    }

    pub(crate) fn with(database: Database, args: &[&str]) -> Self {
        let server = database.serve(args);
        Self { api: server.client(&database.key(&["--merchant", "shop"])), server, database }
    }

    /// A client with a new key, made with these arguments.
    pub(crate) fn client(&self, args: &[&str]) -> Client {
        self.server.client(&self.database.key(args))
    }
}

impl std::ops::Deref for Shop {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.api
    }
}

/// Another process, which ends with the test.
pub(crate) struct Killed(pub Child);

impl Drop for Killed {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
