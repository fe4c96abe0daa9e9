//! The console, without a browser. `peers::browser` uses it in one.

mod access;
mod actions;
mod files;
mod journal;
mod markup;
mod records;

use crate::support::*;

const INN: &str = "960067051717";

fn entry(document: usize, number: usize) -> String {
    manager(document, &format!("ТипСвед='1' РеестрНом='{number}' ДатаВнес='2020-01-01'"))
}

/// Messages and records 1 to 4: a notice, a manager, a passport and a residence.
fn fill(server: &Server) {
    server.soap("uvsmertfl", NOTICE).codes();
    server.soap("sroauo", &managers_request("m", &entry(1, 7))).codes();
    server.soap("passport", &passport_request("p", PASSPORT)).codes();
    server.soap("residence", &residence_request("r", RESIDENCE)).codes();
}

/// Every page that shows what [`fill`] stored.
fn pages_with_data() -> Vec<String> {
    let collections = ["death-notices", "managers", "passport-facts", "residence-facts"].into_iter().zip(1..);
    let of_kind = |(name, id): (&str, i32)| {
        let own = ["", "?print=1", "/export", &format!("/{id}"), &format!("/{id}/print")]
            .map(|rest| format!("/{name}{rest}"));
        own.into_iter().chain([format!("/messages/{id}"), format!("/messages/{id}/print")])
    };
    collections.flat_map(of_kind).collect()
}

#[test]
fn every_link_leads_somewhere_in_both_languages_and_none_leads_outside() {
    let server = Server::quick("");
    server.visitor().get("/").says(200, &["no messages yet", "What to try first", "BANK"]);
    fill(&server);
    server.reaches(&server.ask("1", PERMIT), "answered");
    for (lang, word) in [("ru", "Журнал"), ("en", "Journal")] {
        let mut visitor = server.visitor();
        let mut seen = std::collections::BTreeSet::new();
        visitor.get(&format!("/language?to={lang}"));
        let mut queue = vec!["/".to_owned()];
        while let Some(address) = queue.pop() {
            let page = visitor.get(&address);
            assert_eq!(page.status, 200, "{address}: {page:?}");
            if !page.text.contains("<aside>") {
                continue;
            }
            page.is(200, &format!("<html lang=\"{lang}\">")).says(200, &[word]);
            assert!(!page.words().contains("None") && !page.text.contains(">none<"), "{address}");
            for link in [page.values("href"), page.values("src")].concat().into_iter().map(unescaped) {
                assert!(link.starts_with(['/', '#']) && !link.starts_with("//"), "{address}: {link}");
                // Each format's page is visited, and the downloads of a few.
                let is_alike = address.starts_with("/formats/")
                    && !["sroauo", "permit", "NO_NDS.9"].iter().any(|id| address.contains(id));
                if !is_alike
                    && link.starts_with('/')
                    && !link.starts_with("/language")
                    && seen.insert(link.clone())
                {
                    queue.push(link);
                }
            }
        }
        let missed = ["/exchanges/5", "/managers/2/print", "/sandbox", "/soapui-project.xml"]
            .map(|page| seen.contains(page));
        assert!(missed == [true; 4] && seen.len() > 150, "{seen:?}");
    }
    send(server.get_request("/nothing").header("Accept", "text/html")).says(404, &["Такого адреса нет"]);
}
