//! An image's type, from its leading bytes alone.

use haggle_domain::Invalid;
use infer::image;

/// SVG is left out on purpose: it can carry scripts.
pub(super) fn content_type(bytes: &[u8]) -> Result<&'static str, Invalid> {
    let unknown = || Invalid::new("is not a JPEG, PNG, WebP, GIF, HEIC or HEIF image");
    let brand = bytes.get(4..12).and_then(|head| head.strip_prefix(b"ftyp"));
    Ok(match brand {
        _ if bytes.is_empty() => return Err(Invalid::new("is empty")),
        _ if image::is_jpeg(bytes) => "image/jpeg",
        _ if image::is_png(bytes) => "image/png",
        // infer is content with "WEBP" at byte 8, and with "GIF", which is how "GIFT CARD" starts.
        _ if image::is_webp(bytes) && bytes.starts_with(b"RIFF") => "image/webp",
        _ if image::is_gif(bytes) && matches!(bytes.get(3..6), Some(b"87a" | b"89a")) => {
            "image/gif"
        }
        // infer knows few of HEIF's brands, and the generic ones only when they also list HEIC.
        Some(_) if bytes.len() < 16 || image::is_avif(bytes) => return Err(unknown()),
        Some(b"heic" | b"heix" | b"heim" | b"heis" | b"hevc" | b"hevx" | b"hevm" | b"hevs") => {
            "image/heic"
        }
        Some(b"mif1" | b"msf1") => "image/heif",
        _ => return Err(unknown()),
    })
}
