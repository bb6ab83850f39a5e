//! A proxy on loopback, between a server and its PostgreSQL, that can fail on demand.

use std::net::SocketAddr;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinHandle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    Up,
    /// Connections are closed, and new ones too.
    Cut,
    /// Connections stay open, and nothing passes.
    Stalled,
    /// Only a connection that asks to listen for notifications is closed.
    NoNotices,
}

pub(crate) struct Proxy {
    /// The database's URL through the proxy.
    pub url: String,
    link: watch::Sender<Link>,
    task: JoinHandle<()>,
}

impl Proxy {
    pub(crate) async fn to(url: &str) -> Self {
        let target = url.rsplit('@').next().unwrap().split('/').next().unwrap().to_owned();
        let (listener, (link, state)) =
            (TcpListener::bind("127.0.0.1:0").await.unwrap(), watch::channel(Link::Up));
        let url = url.replace(&target, &listener.local_addr().unwrap().to_string());
        let target: SocketAddr = target.parse().unwrap();
        let task = tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                let state = state.clone();
                tokio::spawn(async move {
                    let server = TcpStream::connect(target).await?;
                    client.set_nodelay(true).and(server.set_nodelay(true))?;
                    let (client, server) = (client.into_split(), server.into_split());
                    tokio::select! {
                        _ = pipe(client.0, server.1, state.clone()) => {}
                        _ = pipe(server.0, client.1, state) => {}
                    }
                    std::io::Result::Ok(())
                });
            }
        });
        Self { url, link, task }
    }

    pub(crate) fn set(&self, link: Link) {
        self.link.send_replace(link);
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn pipe(
    mut from: OwnedReadHalf,
    mut to: OwnedWriteHalf,
    mut state: watch::Receiver<Link>,
) -> Option<()> {
    let (mut buffer, mut listens) = (vec![0; 16 * 1024], false);
    loop {
        let closes =
            |link: &Link, listens| *link == Link::Cut || (listens && *link == Link::NoNotices);
        let size = tokio::select! {
            read = from.read(&mut buffer) => read.ok().filter(|size| *size > 0)?,
            _ = state.wait_for(|link| closes(link, listens)) => return None,
        };
        listens |= buffer[..size].windows(6).any(|word| word == b"LISTEN");
        let link = *state.wait_for(|link| *link != Link::Stalled).await.ok()?;
        if closes(&link, listens) {
            return None;
        }
        to.write_all(&buffer[..size]).await.ok()?;
    }
}
