//! Signing in, what each credential sees, and posts from other sites.

use super::{INN, fill, pages_with_data};
use crate::support::*;

const GUARDED: &str = "access.enabled = true\n";
const PASSWORD: &str = "correct horse battery";
const FORMS: [&str; 9] = [
    "/exchanges/1/retry",
    "/exchanges/1/cancel",
    "/exchanges/1/answer",
    "/sandbox",
    "/try",
    "/check",
    "/signature",
    "/sign-in",
    "/sign-out",
];

fn add_clerk(server: &Server, more: &[&str]) {
    let input = std::fs::File::open(server.folder.write("password", PASSWORD).path("password")).unwrap();
    run(server
        .folder
        .store_command()
        .args(["access", "user", "clerk", "--role", "reader"])
        .args(more)
        .stdin(input))
    .ok();
}

fn sign_in(server: &Server, next: &str) -> (Visitor, Answer) {
    let mut visitor = server.visitor();
    let page = visitor.post("/sign-in", &[("name", "Clerk"), ("password", PASSWORD), ("next", next)]);
    (visitor, page)
}

#[test]
fn a_session_lasts_until_it_is_closed_or_expires_or_its_password_changes() {
    let mut server = Server::with_config(GUARDED);
    add_clerk(&server, &[]);
    let asked = server.visitor().get("/journal?state=refused");
    assert!(asked.values("value").into_iter().any(|value| unescaped(value) == "/journal?state=refused"));
    assert!(!asked.says(401, &["Sign in"]).header("WWW-Authenticate").contains("Basic"));
    server
        .visitor()
        .post("/sign-in", &[("name", "clerk"), ("password", "wrong")])
        .says(401, &["No credential has"]);
    for elsewhere in
        ["//example.invalid", "/\\example.invalid", "https://example.invalid", "/\t/example.invalid"]
    {
        sign_in(&server, elsewhere).1.says(200, &["no messages yet"]);
    }

    let (mut visitor, page) = sign_in(&server, "/formats");
    page.says(200, &["NO_NDS", "clerk reader"]);
    server.crash_and_restart();
    visitor.origin.clone_from(&server.origin);
    visitor.get("/api/v1/messages").is(200, "");
    send(visitor.request("POST", "/api/v1/check")).is(401, "");
    send(server.get_request("/journal").bearer_auth(&visitor.cookies["smev_session"])).is(401, "");
    let kept = visitor.request("GET", "/journal");
    visitor.post("/sign-out", &[]).says(200, &["Sign in"]);
    send(kept).is(401, "");

    let mut visitor = sign_in(&server, "/").0;
    add_clerk(&server, &["--replace"]);
    until(|| visitor.get("/").status, |&status| status == 401);
    let mut visitor = sign_in(&server, "/").0;
    server.folder.sql().batch_execute("UPDATE sessions SET expires_at = expires_at - 720 * 60000").unwrap();
    until(|| visitor.get("/").status, |&status| status == 401);

    server.token = Some(server.new_token("auditor", "--role auditor"));
    assert_eq!(
        ["sign_in", "sign_out"].map(|action| server.total(&format!("audit?who=clerk&action={action}"))),
        [7, 1]
    );
    assert_eq!(server.total("audit?action=refused&subject=/sign-in"), 1);
    assert!(!server.log().contains(PASSWORD));
}

#[test]
fn each_credential_sees_only_its_own() {
    let mut server = Server::quick(&format!("{GUARDED}{PAIR}"));
    server.token = Some(server.new_token("bank", "--role application --system BANK"));
    fill(&server);
    server.reaches(&server.ask("1", &passport_request("out", PASSPORT)), "answered");
    let pages = [
        pages_with_data(),
        ["/", "/journal", &format!("/journal?q={INN}"), "/journal?q=1", "/exchanges/1", "/exchanges/5"]
            .map(String::from)
            .into(),
    ]
    .concat();
    let shows = |page: &Answer| {
        ["Примерёв", "Макетов", "Пробино", "Образцова", NOTICE_ID, "Accepted 4"].iter().any(|secret| {
            page.text.contains(secret) || page.text.contains("<aside>") && page.words().contains(secret)
        })
    };
    let mut owner = server.signed_in("owner", "--role reader --system BANK");
    let mut storms = server.signed_in("storms", "--role admin --kind storm");
    let mut tester = server.signed_in("tester", "--role tester");
    let mut other = server.signed_in("other", "--role admin --system NOBODY");
    for page in &pages {
        assert!(shows(&owner.get(page)), "{page}");
        assert_eq!(server.visitor().get(page).status, 401, "{page}");
        for stranger in [&mut storms, &mut tester, &mut other] {
            assert!(!shows(&stranger.get(page)), "{page}");
        }
    }
    for action in ["retry", "cancel", "answer"] {
        let path = format!("/exchanges/5/{action}");
        assert_eq!(
            [&mut owner, &mut storms, &mut other].map(|visitor| visitor.post(&path, &[]).status),
            [403, 404, 404]
        );
    }
    for way in ["direct", "in", "out"] {
        owner.post("/try", &[("way", way), ("xml", &notice(2))]).says(403, &["one of these roles"]);
    }
    storms
        .post("/try", &[("kind", "uvsmertfl"), ("system", "BANK"), ("xml", &notice(2))])
        .says(200, &["only these kinds"]);
    assert_eq!(
        [&mut owner, &mut storms, &mut tester].map(|visitor| visitor.get("/sandbox").status),
        [403, 403, 200]
    );
    assert!(!tester.get("/").text.contains("/journal") && !owner.get("/").text.contains("/sandbox"));
    assert_eq!(server.total("death-notices"), 1);

    server.token = Some(server.new_token("auditor", "--role auditor"));
    for page in ["/death-notices/export", "/managers/2/print", "/exchanges/1"] {
        assert_eq!(server.total(&format!("audit?who=owner&action=read&subject={page}")), 1, "{page}");
    }
}

#[test]
fn a_post_from_another_site_does_nothing() {
    for is_guarded in [false, true] {
        let mut server = Server::quick(if is_guarded { GUARDED } else { "" });
        server.token = is_guarded.then(|| server.new_token("api", "--role admin"));
        let mut visitor =
            if is_guarded { server.signed_in("admin", "--role admin") } else { server.visitor() };
        let waiting = server
            .reaches(&server.finds(&format!("message_id={}", server.tester_asks("BANK", PERMIT))), "waiting");
        let own = visitor.cookies["smev_form"].clone();
        let other = server.visitor().cookies["smev_form"].clone();
        for path in FORMS {
            let form = |token: &str| {
                visitor.form(
                    path,
                    &[
                        ("token", token),
                        ("xml", NOTICE),
                        ("action", "drop_reply"),
                        ("client_id", "1"),
                        ("content", GRANTED),
                    ],
                )
            };
            let forged = [
                form(""),
                form(&other),
                form(&own).header("Origin", "https://example.invalid"),
                form(&own).header("Origin", "null"),
                form(&own).header("Sec-Fetch-Site", "cross-site"),
                form(&own).header("Sec-Fetch-Site", "same-site"),
                server.post_request(path, "application/x-www-form-urlencoded", "token="),
            ];
            assert_eq!(forged.map(|request| send(request).status), [403; 7], "{path}");
        }
        visitor.get("/exchanges/1/cancel").is(200, "");
        assert_eq!(
            (server.again(&waiting)["state"].clone(), server.total("messages")),
            ("waiting".into(), 1)
        );
        assert_eq!(server.api("sandbox/script"), serde_json::json!([]));
        visitor.post("/exchanges/1/cancel", &[]).says(200, &["is cancelled"]);
        let page = send(server.get_request("/").header("X-Forwarded-Proto", "https"));
        assert_has(page.header("Set-Cookie"), "; HttpOnly; SameSite=Lax; Secure");
        assert_has(page.header("Content-Security-Policy"), "frame-ancestors 'none'");
    }
}
