//! The report as Chromium shows it. This needs `chromium` on the `PATH`, so it runs only with `--ignored`.

use std::process::Command;

use libtest_mimic::Trial;

use crate::run::{Scratch, output};
use crate::trial;

/// Markup in a comment, in a string and in a name.
const PROGRAM: &str = "fun <</>> ([], ys) = ys (* </pre><script>document.title = 'taken'</script> *)
  | <</>> (_ :: xs, ys) = \"<img src=x>&amp;\" :: <</>> (xs, ys)
fun spin n = if n = 0 then 0 else spin n
";

pub fn trials() -> Vec<Trial> {
    vec![trial("browser::the report is whole, inert, themed and printable", check).with_ignored_flag(true)]
}

fn check() {
    let scratch = Scratch::new();
    let page = scratch.path("report.html");
    output(&["report", &scratch.write("odd & end.sml", PROGRAM), "-o", &page]);
    let dom = chromium(&scratch, &page, &["--dump-dom"]);
    assert!(dom.contains("<title>odd &amp; end.sml: costs</title>"));
    for (markup, count) in
        [("<section", 2), ("<svg", 2), ("class=\"math\"", 2), ("<details", 15), ("<script", 0), ("<img", 0)]
    {
        assert_eq!(dom.matches(markup).count(), count, "{markup}");
    }
    for text in ["&lt;img src=x&gt;&amp;amp;", "<h2>&lt;&lt;/&gt;&gt;", "O(n)", "status unbounded"] {
        assert!(dom.contains(text), "{text}");
    }
    let render = |name: &str, flag: &str, scheme: u8| {
        let file = scratch.path(name);
        chromium(
            &scratch,
            &page,
            &[&format!("{flag}={file}"), &format!("--blink-settings=preferredColorScheme={scheme}")],
        );
        std::fs::read(file).unwrap()
    };
    assert!(render("dark.png", "--screenshot", 0) != render("light.png", "--screenshot", 1));
    assert!(render("report.pdf", "--print-to-pdf", 1).starts_with(b"%PDF"));
}

fn chromium(scratch: &Scratch, page: &str, flags: &[&str]) -> String {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let ran = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .arg(format!("--user-data-dir={}", scratch.path("profile")))
        // Chromium will not start as root with its sandbox on.
        .args(is_root.then_some("--no-sandbox"))
        .args(flags)
        .arg(format!("file://{page}"))
        .output()
        .expect("chromium is installed");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8_lossy(&ran.stdout).into_owned()
}
