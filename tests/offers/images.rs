//! Images, in a folder and in a bucket.

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::Stdio;

use futures_util::TryStreamExt;
use haggle_proto as pb;
use haggle_proto::offer_service_client::OfferServiceClient;
use rand::prelude::*;
use reqwest::Method;

use super::create;
use crate::checkout::concurrency::Pair;
use crate::harness::*;

on_both_databases! {
    every_type_comes_back_from_a_folder,
    a_bad_upload_leaves_neither_a_row_nor_a_file,
    twenty_uploads_at_once_leave_twelve_images_and_one_primary,
    images_are_ordered_made_primary_and_deleted,
    a_file_that_could_not_be_deleted_is_swept_later,
}

const MIB: usize = 1024 * 1024;
pub(crate) const PNG: &[u8] = b"\x89PNG\r\n\x1a\n";
const TYPES: [(&str, &[u8]); 6] = [
    ("image/jpeg", b"\xff\xd8\xff\xe0\0\x10JFIF\0"),
    ("image/png", PNG),
    ("image/webp", b"RIFF\x24\0\0\0WEBPVP8 "),
    ("image/gif", b"GIF89a"),
    ("image/heic", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"),
    ("image/heif", b"\0\0\0\x14ftypmif1\0\0\0\0mif1"),
];

/// A type's leading bytes, and then noise.
fn file(head: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    StdRng::seed_from_u64(size as u64).fill_bytes(&mut bytes);
    bytes[..head.len()].copy_from_slice(head);
    bytes
}

pub(crate) fn multipart(file_name: &str, bytes: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut\r\ncontent-disposition: form-data; name=\"file\"; filename=\"{file_name}\"\r\ncontent-type: image/jpeg\r\n\r\n"
    );
    [head.as_bytes(), bytes, b"\r\n--cut--\r\n"].concat()
}

pub(crate) async fn post_form(shop: &Client, path: &str, body: Vec<u8>) -> Reply {
    Reply::of(
        shop.request(Method::POST, path)
            .header("content-type", "multipart/form-data; boundary=cut")
            .body(body),
    )
    .await
}

pub(crate) async fn upload(shop: &Client, offer: &str, bytes: &[u8]) -> Reply {
    post_form(shop, &format!("{offer}/images/upload"), multipart("photo.jpg", bytes)).await
}

fn files_in(folder: &Path) -> usize {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| if entry.path().is_dir() { files_in(&entry.path()) } else { 1 }).sum()
}

/// Images' rows, and files.
fn stored(database: &Database) -> (i64, usize) {
    (database.count("offer_images"), files_in(&database.folder.path().join("haggle-images")))
}

/// Uploads through one server, and reads through another.
async fn round_trip(writer: &Client, reader: &Client) -> String {
    let offer = create(writer, json!({})).await;
    for ((content_type, head), size) in
        TYPES.into_iter().zip([100, 10 * MIB, 1_000, 70_000, 300_000, 64])
    {
        let bytes = file(head, size);
        let image = upload(writer, &offer, &bytes).await.ok();
        assert_eq!(
            (text(&image["content_type"]), &image["file_size"]),
            (content_type, &json!(size))
        );
        let get = || reader.request(Method::GET, text(&image["url"]));
        let response = get().send().await.unwrap();
        let headers = response.headers().clone();
        assert_eq!(
            [&headers["content-type"], &headers["x-content-type-options"]],
            [content_type, "nosniff"]
        );
        assert!(response.bytes().await.unwrap() == bytes, "{content_type} came back changed");
        assert_eq!(
            get().header("if-none-match", &headers["etag"]).send().await.unwrap().status(),
            304
        );

        let request =
            pb::GetImageRequest { id: id_of(&offer).into(), image_id: text(&image["id"]).into() };
        let chunks = OfferServiceClient::new(reader.channel().await)
            .get_image(reader.signed(request))
            .await
            .unwrap();
        let chunks: Vec<_> =
            chunks.into_inner().map_ok(|chunk| chunk.data).try_collect().await.unwrap();
        assert!(chunks.concat() == bytes, "{content_type} came back changed over gRPC");
    }
    offer
}

async fn every_type_comes_back_from_a_folder(database: Database) {
    let pair = Pair::open(database);
    let offer = round_trip(pair.on(0), pair.on(1)).await;
    assert_eq!(stored(&pair.shop.database), (6, 6));
    pair.on(1).delete(&offer).await.ok();
    assert_eq!((stored(&pair.shop.database), pair.shop.database.count("loose_files")), ((0, 0), 0));
}

needs!(with_moto: two_servers_on_one_s3_bucket_serve_each_others_images);
async fn two_servers_on_one_s3_bucket_serve_each_others_images() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
    let mut moto = program(Need::Moto, "moto_server");
    let _moto = Killed(
        moto.args(["-H", "127.0.0.1", "-p", &port])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let s3 = Client::new(&format!("http://127.0.0.1:{port}"), "");
    eventually("the bucket is made", async || {
        Reply::try_of(s3.request(Method::PUT, "/pictures")).await.is_ok_and(|r| r.status == 200)
    })
    .await;
    let objects =
        async || text(&s3.get("/pictures?list-type=2").await.ok()).matches("<Key>shop/").count();

    let flags = [
        "--images",
        "s3://pictures/shop",
        "--s3-endpoint",
        &s3.address,
        "--s3-region",
        "us-east-1",
        "--s3-access-key-id",
        "test",
        "--s3-secret-access-key",
        "test",
    ];
    let shop = Shop::with(Database::sqlite(), &flags);
    let (second, redirecting) = (
        shop.database.serve(&flags),
        shop.database.serve(&[&flags[..], &["--s3-redirect"]].concat()),
    );
    let offer = round_trip(&shop, &second.client(&shop.key)).await;
    assert_eq!((objects().await, stored(&shop.database)), (6, (6, 0)));

    let url = shop.get(&offer).await.ok()["images"][0]["url"].take();
    let redirect =
        redirecting.client(&shop.key).request(Method::GET, text(&url)).send().await.unwrap();
    let signed =
        redirect.headers()["location"].to_str().unwrap().strip_prefix(&s3.address).unwrap();
    assert!(redirect.status() == 307 && signed.contains("X-Amz-Signature="), "{signed}");
    let image = s3.request(Method::GET, signed).send().await.unwrap();
    assert_eq!(image.headers()["content-type"], "image/jpeg");
    assert_eq!(image.bytes().await.unwrap(), file(TYPES[0].1, 100));

    shop.delete(&offer).await.ok();
    assert_eq!(objects().await, 0);
}

async fn a_bad_upload_leaves_neither_a_row_nor_a_file(database: Database) {
    let shop = Shop::open(database);
    let offer = create(&shop, json!({})).await;
    let path = format!("{offer}/images/upload");
    let avif = b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif";
    for bytes in
        [&b"GIFT CARDS: a text"[..], b"<svg xmlns='http://www.w3.org/2000/svg'/>", b"", avif]
    {
        assert_eq!(upload(&shop, &offer, bytes).await.bad_fields(), ["file"]);
    }
    assert!(text(&upload(&shop, &offer, &file(PNG, 10 * MIB + 1)).await.refused(413, "TOO_LARGE")["message"]).contains("10 MiB"));
    let too_large = pb::UploadImageRequest {
        id: id_of(&offer).into(),
        file: file(PNG, 10 * MIB + 1).into(),
        ..Default::default()
    };
    let status = OfferServiceClient::new(shop.channel().await)
        .upload_image(shop.signed(too_large))
        .await
        .unwrap_err();
    assert_eq!(status.message(), "the image is over the limit of 10 MiB");

    // Cut off halfway: once by a body that ends too soon, and once by a connection that does.
    let whole = multipart("a.png", &file(PNG, 200_000));
    assert_eq!(post_form(&shop, &path, whole[..100_000].to_vec()).await.bad_fields(), ["file"]);
    let mut socket = TcpStream::connect(shop.address.trim_start_matches("http://")).unwrap();
    let head = format!(
        "POST {path} HTTP/1.1\r\nhost: x\r\nauthorization: Bearer {}\r\ncontent-type: multipart/form-data; boundary=cut\r\ncontent-length: {}\r\n\r\n",
        shop.key,
        whole.len()
    );
    socket.write_all(&[head.as_bytes(), &whole[..100_000]].concat()).unwrap();
    drop(socket);

    let repair = shop.database.sabotage("INSERT", "offer_images");
    assert!(upload(&shop, &offer, &file(PNG, 100)).await.status >= 500);
    shop.database.sql(&repair);
    let later =
        haggle_app::Clock::stopped_at(jiff::Timestamp::now() + jiff::SignedDuration::from_hours(2));
    shop.database.app(&later).sweep_files().await.unwrap();
    assert_eq!((stored(&shop.database), shop.database.count("loose_files")), ((0, 0), 0));
}

#[tokio::test]
async fn a_files_name_stays_text() {
    let shop = Shop::open(Database::sqlite());
    let offer = create(&shop, json!({})).await;
    let name = "../../a\"b\r\nset-cookie: é.png";
    let request = pb::UploadImageRequest {
        id: id_of(&offer).into(),
        file: file(PNG, 100).into(),
        file_name: name.into(),
    };
    let image = OfferServiceClient::new(shop.channel().await)
        .upload_image(shop.signed(request))
        .await
        .unwrap()
        .into_inner();
    let headers = shop.request(Method::GET, &image.url).send().await.unwrap().headers().clone();
    assert_eq!(
        headers["content-disposition"],
        "inline; filename*=UTF-8''a%22b%0D%0Aset-cookie%3A%20%C3%A9.png"
    );
    assert!(
        image.file_name == name
            && !headers.contains_key("set-cookie")
            && stored(&shop.database) == (1, 1)
    );
}

async fn twenty_uploads_at_once_leave_twelve_images_and_one_primary(database: Database) {
    let pair = Pair::open(database);
    let (offer, bytes) = (create(&pair.shop, json!({})).await, file(PNG, 50_000));
    assert_eq!(
        tally(&at_once(20, |n| upload(pair.on(n), &offer, &bytes)).await),
        [("OK", 12), ("TOO_MANY_IMAGES", 8)]
    );
    upload(&pair.shop, &offer, &bytes).await.refused(409, "TOO_MANY_IMAGES");
    let database = &pair.shop.database;
    assert_eq!((stored(database), database.count("offer_images WHERE is_primary")), ((12, 12), 1));
    assert!(database.try_sql("UPDATE offer_images SET is_primary = true").is_err());
}

async fn images_are_ordered_made_primary_and_deleted(database: Database) {
    let shop = Shop::open(database);
    let (offer, mut ids) = (create(&shop, json!({})).await, Vec::new());
    for _ in 0..3 {
        ids.push(text(&upload(&shop, &offer, &file(PNG, 100)).await.ok()["id"]).to_owned());
    }
    // Each image by the turn in which it was uploaded, with a star on the primary.
    let gallery = async || {
        let images = shop.get(&offer).await.ok()["images"].take();
        let describe = |(place, image): (usize, &Value)| {
            assert_eq!(image["sort_order"], place);
            format!(
                "{}{}",
                ids.iter().position(|id| image["id"] == *id).unwrap(),
                if image["is_primary"] == true { "*" } else { "" }
            )
        };
        images.as_array().unwrap().iter().enumerate().map(describe).collect::<Vec<_>>().join(" ")
    };
    let reorder = async |order: &[usize]| {
        shop.put(
            &format!("{offer}/images/reorder"),
            json!({"image_ids": order.iter().map(|&n| &ids[n]).collect::<Vec<_>>()}),
        )
        .await
    };
    assert_eq!(gallery().await, "0* 1 2");
    reorder(&[2, 0, 1]).await.ok();
    assert_eq!(reorder(&[0, 1]).await.bad_fields(), ["image_ids"]);
    assert_eq!(reorder(&[0, 1, 2, 2]).await.bad_fields(), ["image_ids[3]"]);
    assert_eq!(gallery().await, "2 0* 1");

    shop.delete(&format!("{offer}/images/{}", ids[0])).await.ok();
    assert_eq!(gallery().await, "2 1*");
    shop.act(&format!("{offer}/images/{}", ids[2]), "set-primary").await.ok();
    assert_eq!((gallery().await, stored(&shop.database)), ("2* 1".into(), (2, 2)));
    let another = create(&shop, json!({})).await;
    shop.get(&format!("{another}/images/{}/serve", ids[1])).await.refused(404, "NOT_FOUND");
}

/// The store is made unwritable by putting a file where its folder was, which also stops root.
async fn a_file_that_could_not_be_deleted_is_swept_later(database: Database) {
    let shop = Shop::open(database);
    let (offer, folder) = (create(&shop, json!({})).await, shop.database.folder.path());
    let image = upload(&shop, &offer, &file(PNG, 100)).await.ok();
    let (images, aside) = (folder.join("haggle-images"), folder.join("aside"));
    std::fs::rename(&images, &aside).unwrap();
    std::fs::write(&images, "").unwrap();
    upload(&shop, &offer, &file(PNG, 100)).await.refused(503, "UNAVAILABLE");
    shop.delete(&format!("{offer}/images/{}", text(&image["id"]))).await.ok();

    std::fs::remove_file(&images).unwrap();
    std::fs::rename(&aside, &images).unwrap();
    upload(&shop, &offer, &file(PNG, 100)).await.ok();
    assert_eq!(stored(&shop.database), (1, 2));
    shop.database.app(&haggle_app::Clock::default()).sweep_files().await.unwrap();
    assert_eq!(stored(&shop.database), (1, 1));
    shop.database.assert_counters_agree();
}

#[tokio::test]
async fn every_brand_of_heic_is_taken() {
    let shop = Shop::open(Database::sqlite());
    let offer = create(&shop, json!({})).await;
    for brand in [b"heix", b"heim", b"heis", b"hevc", b"hevx", b"hevm", b"hevs"] {
        let head = [b"\0\0\0\x18ftyp", &brand[..], b"\0\0\0\0mif1", brand].concat();
        assert_eq!(
            upload(&shop, &offer, &file(&head, 99)).await.ok()["content_type"],
            "image/heic"
        );
    }
}
