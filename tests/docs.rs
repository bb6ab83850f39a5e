//! The docs, run as they are written.

use crate::harness::*;

pub(crate) fn page(name: &str) -> String {
    std::fs::read_to_string(root().join(name)).unwrap()
}

/// The code blocks of one language, in order.
pub(crate) fn blocks<'a>(markdown: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = markdown.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[tokio::test]
async fn each_recipe_gives_the_discount_that_it_says() {
    let (shop, page) = (Shop::open(Database::sqlite()), page("docs/recipes.md"));
    let recipes: Vec<_> = page.split("\n## ").skip(1).collect();
    assert!(recipes.len() >= 25);
    for recipe in recipes {
        let [promotion, request] = blocks(recipe, "json")[..] else { panic!("{recipe}") };
        let promised = recipe.split_once("Discount: **").unwrap().1.split_once("**").unwrap().0;
        let promotions: Value = serde_json::from_str(promotion).unwrap();
        let mut paths = Vec::new();
        for promotion in promotions.as_array().cloned().unwrap_or(vec![promotions]) {
            paths.push(shop.create(promotion).await);
        }
        let quote = shop.post_bytes("/api/quotes", request.to_owned()).await.ok();
        assert_eq!(quote["discount"], promised, "{recipe}");
        for path in paths.iter().rev() {
            shop.delete(path).await.ok();
        }
    }
}

#[test]
fn commands_print_what_their_pages_show() {
    for (name, start) in
        [("README.md", "cargo run -- quote"), ("docs/simulate.md", "haggle simulate")]
    {
        let page = page(name);
        let from_command = &page[page.find(&format!("```sh\n{start}")).unwrap()..];
        let words = blocks(from_command, "sh")[0].split_whitespace();
        let args = words.skip(start.split(' ').count() - 1);
        let mut haggle = haggle_binary();
        let printed = Output::of(haggle.current_dir(root()).args(args)).ok();
        assert_eq!(printed.trim(), blocks(from_command, "text")[0].trim(), "{name}");
    }
}

needs!(with_curl: the_pages_on_returns_tills_and_books_run_as_written);

async fn the_pages_on_returns_tills_and_books_run_as_written() {
    let shop = Shop::with(Database::sqlite(), &["--demo"]);
    let (key, folder) = (shop.database.key(&["--merchant", "demo"]), shop.database.folder.path());
    std::os::unix::fs::symlink(root().join("examples"), folder.join("examples")).unwrap();
    for name in ["docs/returns.md", "docs/tills.md", "docs/journal.md"] {
        let page = page(name);
        let script = blocks(&page, "sh").concat().replace("http://127.0.0.1:50051", &shop.address);
        let mut shell = program(Need::Curl, "sh");
        shell
            .args(["-ec", &format!("haggle() {{ \"$HAGGLE\" \"$@\"; }}\n{script}")])
            .current_dir(folder);
        shell.env("HAGGLE", haggle_binary().get_program()).env("KEY", &key).env("no_proxy", "*");
        assert_eq!(Output::of(&mut shell).ok(), blocks(&page, "text")[0], "{name}");
    }
}
