//! `modc analyze --format html` in Chromium, and `--format dot` in Graphviz.

use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use crate::explain::{HOOKS, large};
use crate::support::{Project, run};

/// Loads the page of `file`, runs `script` as an async function's body there, and gives what it returns.
fn in_browser(project: &Project, file: &str, script: &str) -> Value {
    let page = run(project.modc_command("analyze --format html").arg(file)).succeeds();
    probed(project, page, script)
}

/// The same for any page.
pub fn probed(project: &Project, page: String, script: &str) -> Value {
    let probe = format!(
        "<script>const all = (selector) => [...document.querySelectorAll(selector)];\
         const until = async (test) => {{ while (!test()) await new Promise((go) => setTimeout(go, 1)) }};\
         (async () => {{ {script} }})().catch(String).then((found) => \
         document.body.textContent = [...new TextEncoder().encode(JSON.stringify(found))].join(' '));</script>"
    );
    project.write("page.html", page + &probe);
    let mut browser = project.command(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--dump-dom"]);
    browser.args(["--disable-background-networking", "--disable-component-update", "--virtual-time-budget=60000"]);
    // Chromium does not start as root with its sandbox.
    browser.args((project.path("page.html").metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", project.path("profile").display())).arg(project.path("page.html"));
    let dom = run(&mut browser).succeeds();
    let bytes = dom.split_once("</body>").unwrap().0.rsplit_once('>').unwrap().1.split_whitespace();
    serde_json::from_slice(&bytes.map(|byte| byte.parse().unwrap()).collect::<Vec<u8>>()).unwrap()
}

#[test]
fn clicking_a_coloured_call_explains_it() {
    let script = r#"
        const calls = all('[data-path="main.mod"] .call, [data-path="hooks.mod"] .call');
        const named = (text) => calls.find((call) => call.textContent === text);
        const said = () => document.getElementById("explanation").textContent;
        const some = ["(!current)", "action", "fib", "Hooks.twice", "f"].map(named);
        const found = { first: said(), kinds: some.map((call) => call.title) };
        found.colours = new Set(some.slice(1).concat(all("nav .indirect")).map((it) => getComputedStyle(it).color)).size;
        named("action").click();
        found.clicked = said();
        all('#explanation .place').find((link) => link.textContent === "main.mod:6:5").click();
        found.lit = all(".lit").map((line) => line.textContent);
        all("nav .indirect")[0].click();
        found.chosen = all(".chosen").map((call) => call.textContent);
        found.chart = all("table tr").map((row) => [...row.cells].map((cell) => cell.textContent).join(" "));
        found.fetched = performance.getEntriesByType("resource").length + all("[src], link").length;
        return found;"#;
    let found = in_browser(&Project::copy_of(HOOKS), "main.mod", script);
    assert_eq!(found["kinds"], json!(["indirect", "dispatched", "direct", "inlined", "unused"]), "{found:#}");
    assert_eq!(found["colours"], 5);
    assert!(found["first"].as_str().unwrap().contains("current is a cell that escapes through set"), "{found:#}");
    let clicked = found["clicked"].as_str().unwrap();
    assert!(clicked.contains("Main.double") && clicked.contains("the fn at main.mod:11:49"), "{clicked}");
    assert_eq!(found["lit"], json!(["fun double x = x * 2"]));
    assert_eq!(found["chosen"], json!(["(!current)"]));
    let chart = found["chart"].to_string();
    assert!(["\"none ", "\"0cfa ", "\"auto ", "\"program  0 "].iter().all(|row| chart.contains(row)), "{chart}");
    assert_eq!(found["fetched"], 0);
}

#[test]
fn the_page_of_a_large_program_unpacks_only_what_is_looked_at() {
    let script = r#"
        const loaded = () => all(".file:has(.code > div)").map((file) => file.dataset.path);
        const found = { before: loaded() };
        all('[data-path="main.mod"] summary')[0].click();
        await until(() => all(".call").length);
        all(".call").find((call) => call.textContent === "Pad.pad0").click();
        await until(() => all("h2").length);
        found.clicked = [all("h2 code")[0].textContent, loaded()];
        all('#explanation .place').find((link) => link.textContent.startsWith("pad.mod")).click();
        await until(() => all(".lit").length);
        found.lit = all(".lit.on-path")[0].textContent.slice(0, 10);
        found.rows = all("tr.current").length === all("th[scope=row]").length;
        return found;"#;
    let expected =
        json!({ "before": [], "clicked": ["main.mod:4:19", ["main.mod"]], "lit": "fun pad0 x", "rows": true });
    assert_eq!(in_browser(&large(), "main.mod", script), expected);
}

const ODD_NAME: &str = "a\"<b>&amp;\\N`.mod";
const ODD_TEXT: &str = "# </script><!-- <img src=x> &lt; é 😀\nfun f x = x\n\
                        do (\"😀\\\"</div><script>document.title = 1</script>\", '\"', f\t\"<b>\")";

#[test]
fn source_text_stays_text_in_the_page() {
    let script = r#"all(".call")[0].click();
        return [all(".code")[0].innerText, all(".call")[0].textContent, document.title, all("h2 code")[0].textContent,
                all("img, .code b, .code script").length];"#;
    let found = in_browser(&Project::new(&[(ODD_NAME, ODD_TEXT)]), ODD_NAME, script);
    assert_eq!(found, json!([ODD_TEXT, "f", format!("Calls in {ODD_NAME}"), format!("{ODD_NAME}:3:58"), 0]));
}

fn drawn(project: &Project, file: &str) -> Value {
    project.write("calls.dot", run(project.modc_command("analyze --format dot").arg(file)).succeeds());
    let ended = run(project.command("dot").args(["-Tjson", "calls.dot"]));
    assert_eq!(ended.stderr, "");
    serde_json::from_str(&ended.succeeds()).unwrap()
}

#[test]
fn the_call_graph_is_grouped_by_module() {
    let graph = drawn(&Project::copy_of(HOOKS), "main.mod");
    let name = |index: &Value| graph["objects"][index.as_u64().unwrap() as usize]["name"].as_str().unwrap();
    let hooks = graph["objects"].as_array().unwrap().iter().find(|it| it["label"] == "Hooks (hooks.mod)").unwrap();
    let members: Vec<_> = hooks["nodes"].as_array().unwrap().iter().map(name).collect();
    assert!(members.contains(&"Hooks.fire") && members.iter().all(|it| it.starts_with("Hooks")), "{members:?}");
    let edges = graph["edges"].as_array().unwrap().iter();
    let edges: Vec<_> = edges.map(|it| (name(&it["tail"]), name(&it["head"]), it["class"].as_str().unwrap())).collect();
    for edge in [
        ("Hooks.fire", "unknown", "indirect"),
        ("Main.run", "Main.double", "dispatched"),
        ("Main.fib", "Main.fib", "direct"),
        ("Hooks.twice", "Main.double", "inlined"),
    ] {
        assert!(edges.contains(&edge), "{edge:?} is not among {edges:?}");
    }
}

#[test]
fn source_text_stays_text_in_the_graph() {
    let graph = drawn(&Project::new(&[(ODD_NAME, ODD_TEXT)]), ODD_NAME);
    let label = graph["objects"][0]["_ldraw_"].as_array().unwrap().iter().find_map(|op| op["text"].as_str()).unwrap();
    assert!(label.ends_with(&format!("({ODD_NAME})")), "{label}");
}
