//! Uploads that are slow, stalled or many.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use haggle_proto as pb;
use haggle_proto::offer_service_client::OfferServiceClient;

use crate::back_office::Tab;
use crate::harness::*;
use crate::offers::create;
use crate::offers::images::{PNG, multipart, upload};

/// An upload of which only the headers have been sent.
struct Begun {
    socket: TcpStream,
    body: Vec<u8>,
}

impl Begun {
    fn with(shop: &Shop, path: &str, credential: &str) -> Self {
        let body = multipart("a.png", &[PNG, &[0; 40_000]].concat());
        let mut socket = TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        let head = format!(
            "POST {path} HTTP/1.1\r\nhost: x\r\nconnection: close\r\nexpect: 100-continue\r\n\
             content-type: multipart/form-data; boundary=cut\r\ncontent-length: {}\r\n\
             {credential}\r\n\r\n",
            body.len()
        );
        socket.write_all(head.as_bytes()).unwrap();
        Self { socket, body }
    }

    fn by_key(shop: &Shop, offer: &str, key: &str) -> Self {
        Self::with(shop, &format!("{offer}/images/upload"), &format!("authorization: Bearer {key}"))
    }

    fn in_back_office(shop: &Shop, offer: &str, Tab(cookie): &Tab) -> Self {
        let path = format!("/sales/offers/{}/images/upload", id_of(offer));
        Self::with(shop, &path, &format!("cookie: {cookie}"))
    }

    /// The server asks for the body once the upload has its turn.
    fn at_its_turn(mut self) -> Self {
        let mut asked = [0; 25];
        self.socket.read_exact(&mut asked).unwrap();
        assert!(asked.starts_with(b"HTTP/1.1 100"), "{}", String::from_utf8_lossy(&asked));
        self
    }

    /// Ten times a second, for at most ten seconds. It says whether the server took it all.
    fn send(&mut self, bytes_a_time: usize) -> bool {
        self.body.chunks(bytes_a_time).take(100).all(|piece| {
            std::thread::sleep(Duration::from_millis(100));
            self.socket.write_all(piece).is_ok()
        })
    }

    fn answer(mut self) -> String {
        let mut answer = String::new();
        self.socket.read_to_string(&mut answer).unwrap();
        answer
    }
}

#[tokio::test]
async fn an_upload_that_is_not_allowed_is_refused_before_it_is_read() {
    let shop = Shop::open(Database::sqlite());
    let offer = create(&shop, json!({})).await;
    let till = shop.client(&["--merchant", "shop", "--permissions", "quote:create"]);
    let (tab, _) = Tab::sign_in(&till, "/").await;
    for begun in [
        Begun::by_key(&shop, &offer, &till.key),
        Begun::with(&shop, "/api/simulations", &format!("authorization: Bearer {}", till.key)),
        Begun::in_back_office(&shop, &offer, &tab),
        Begun::with(&shop, "/simulate", &format!("cookie: {}", tab.0)),
    ] {
        assert!(begun.answer().starts_with("HTTP/1.1 403"));
    }
}

#[tokio::test]
async fn a_merchants_stalled_uploads_hold_up_no_other() {
    let shop = Shop::open(Database::sqlite());
    let (offer, (tab, _)) = (create(&shop, json!({})).await, Tab::sign_in(&shop, "/").await);
    let begin = |n| match n % 2 {
        0 => Begun::by_key(&shop, &offer, &shop.key),
        _ => Begun::in_back_office(&shop, &offer, &tab),
    };
    let _reading: Vec<_> = (0..4).map(|n| begin(n).at_its_turn()).collect();
    let waiting: Vec<_> = (0..125).map(begin).collect();
    waiting.iter().for_each(|begun| begun.socket.set_nonblocking(true).unwrap());
    let is_refused = |begun: &Begun| {
        let mut status = [0; 12];
        begun.socket.peek(&mut status).is_ok() && status == *b"HTTP/1.1 429"
    };
    eventually("the 129th is refused", async || waiting.iter().any(is_refused)).await;

    let neighbour = shop.client(&["--merchant", "other"]);
    upload(&neighbour, &create(&neighbour, json!({})).await, PNG).await.ok();
    let answered = waiting.iter().filter(|begun| begun.socket.peek(&mut [0]).is_ok());
    assert_eq!(answered.count(), 1, "the others still wait for their merchant's turns");
}

#[tokio::test]
async fn an_upload_that_stalls_or_trickles_is_cut_off_and_a_slow_one_is_not() {
    let shop = Shop::with(Database::sqlite(), &["--deadline", "3s"]);
    let (offer, (tab, _)) = (create(&shop, json!({})).await, Tab::sign_in(&shop, "/").await);
    let begin = || Begun::by_key(&shop, &offer, &shop.key).at_its_turn();
    let (stalled, on_page) = (begin(), Begun::in_back_office(&shop, &offer, &tab).at_its_turn());
    assert!(!begin().send(1));
    assert!(stalled.answer().contains("the upload stalled"));
    assert!(on_page.answer().contains("The upload was cut off"));
    let mut slow = begin();
    assert!(slow.send(800) && slow.answer().starts_with("HTTP/1.1 200"));
}

#[tokio::test]
async fn uploads_that_wait_do_not_block_their_connection() {
    let shop = Shop::open(Database::sqlite());
    let (offer, channel) = (create(&shop, json!({})).await, shop.channel().await);
    let file = prost::bytes::Bytes::from([PNG, &vec![0; 2_000_000]].concat());
    let send = async |_| {
        let (id, file) = (id_of(&offer).into(), file.clone());
        let request = shop.signed(pb::UploadImageRequest { id, file, ..Default::default() });
        OfferServiceClient::new(channel.clone()).upload_image(request).await.unwrap();
    };
    at_once(12, send).await;
}

#[tokio::test]
async fn sigterm_waits_for_an_upload_that_outlasts_the_deadline() {
    let mut shop = Shop::with(Database::sqlite(), &["--deadline", "3s"]);
    let mut slow = Begun::by_key(&shop, &create(&shop, json!({})).await, &shop.key).at_its_turn();
    shop.server.signal("TERM");
    assert!(slow.send(550) && slow.answer().starts_with("HTTP/1.1 200"));
    assert!(shop.server.child.wait().unwrap().success());
}

#[tokio::test]
async fn a_server_that_cuts_an_upload_short_does_not_exit_as_if_it_had_not() {
    let mut shop = Shop::open(Database::sqlite());
    let _begun = Begun::by_key(&shop, &create(&shop, json!({})).await, &shop.key).at_its_turn();
    shop.server.signal("INT");
    eventually("it drains", async || shop.server.log().contains("draining")).await;
    shop.server.signal("INT");
    assert_eq!(shop.server.child.wait().unwrap().code(), Some(1));
}

/// As urllib does, which reads nothing until it has sent everything.
#[test]
fn a_client_that_sends_its_whole_body_first_still_gets_the_refusal() {
    let shop = Shop::open(Database::sqlite());
    let mut socket = TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap();
    let body = vec![b' '; 10_000_000];
    let head = "POST /api/simulations HTTP/1.1\r\nhost: x\r\ncontent-length: 10000000\r\n\r\n";
    socket.write_all(&[head.as_bytes(), &body].concat()).unwrap();
    assert!(Begun { socket, body }.answer().starts_with("HTTP/1.1 401"));
}
