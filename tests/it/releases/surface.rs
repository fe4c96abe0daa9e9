//! A release's commands, settings, JSON and WSDLs. A later one may add to them, and may take away only
//! what the changelog lists.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::releases;
use crate::support::*;

pub const CHANGELOG: &str = include_str!("../../../CHANGELOG.md");
/// What only people read.
const PROSE: [&str; 4] = ["description", "summary", "info", "title"];

pub fn record(server: &Server) -> BTreeMap<String, Vec<u8>> {
    let wsdl = project("wsdl");
    let described = walkdir::WalkDir::new(&wsdl).into_iter().flatten().map(walkdir::DirEntry::into_path);
    let described =
        described.filter(|path| path.extension().is_some_and(|end| end == "wsdl" || end == "xsd"));
    let described = described.map(|path| {
        (format!("wsdl/{}", path.strip_prefix(&wsdl).unwrap().display()), std::fs::read(path).unwrap())
    });
    let own = [
        ("interface.json", format!("{:#}", interface(server)).into()),
        ("smev.toml", std::fs::read(project("config/smev.example.toml")).unwrap()),
    ];
    own.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).chain(described).collect()
}

/// The places of `old` that `new` lacks, or has otherwise. A list may grow, and may change its order.
pub fn lost(old: &Value, new: &Value, at: &str) -> Vec<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(_)) => {
            old.iter().flat_map(|(key, value)| lost(value, &new[key], &format!("{at}/{key}"))).collect()
        }
        (Value::Array(old), Value::Array(new)) => {
            let nearest = |item: &Value| new.iter().map(|other| lost(item, other, at)).min_by_key(Vec::len);
            old.iter()
                .flat_map(|item| nearest(item).unwrap_or_else(|| vec![format!("{at}: {item}")]))
                .collect()
        }
        _ => Vec::from_iter((old != new).then(|| format!("{at}: {old} is now {new}"))),
    }
}

/// The losses whose place no "Breaks" section of the changelog names in backquotes.
pub fn unlisted(losses: Vec<String>, changelog: &str) -> Vec<String> {
    let sections =
        changelog.split("\n#").filter(|section| section.trim_start_matches('#').starts_with(" Breaks"));
    let places: Vec<&str> = sections.flat_map(|section| section.split('`').skip(1).step_by(2)).collect();
    let is_listed = |loss: &String| places.iter().any(|place| loss.starts_with(&format!("{place}: ")));
    losses.into_iter().filter(|loss| !is_listed(loss)).collect()
}

#[test]
fn only_a_break_that_the_changelog_lists_is_passed_over() {
    let changelog = "# Changelog\n### Breaks\n- `/a/b` is gone.\n### Added\n- `/c`\n";
    let losses = lost(&json!({"a": {"b": 1, "bb": 2}, "c": 3}), &json!({"a": {}}), "");
    assert_eq!(unlisted(losses, changelog), ["/a/bb: 2 is now null", "/c: 3 is now null"]);
}

#[test]
fn every_releases_commands_routes_formats_and_settings_are_still_there() {
    let server = Server::start();
    let new = interface(&server);
    for release in releases() {
        let old = release.json("interface.json");
        assert_eq!(unlisted(lost(&old, &new, ""), CHANGELOG), [""; 0]);
        for (path, method, operation) in operations(&old["api"]) {
            let now = demands(&new["api"], &new["api"]["paths"][path][method]);
            assert!(now.is_subset(&demands(&old["api"], operation)), "{method} {path} now needs {now:?}");
        }
        server
            .folder
            .write("old.toml", release.text("smev.toml"))
            .smev(&["formats", "--config", "old.toml"])
            .ok();
    }
}

/// Other tests keep `wsdl/` in step with what is served.
#[test]
fn every_releases_wsdls_keep_their_declarations() {
    let declarations = |text: &str| -> BTreeSet<String> {
        text.split('<')
            .filter_map(|rest| Some(rest.split_once('>')?.0))
            .filter(|tag| !tag.starts_with(['!', '/']))
            .map(str::to_owned)
            .collect()
    };
    for release in releases() {
        assert!(release.0.contains_key("wsdl/uvsmertfl.wsdl"));
        for name in release.0.keys().filter(|name| name.starts_with("wsdl/")) {
            let old = declarations(release.text(name));
            let new = declarations(&std::fs::read_to_string(project(name)).unwrap());
            assert_eq!(old.difference(&new).next(), None, "{name}");
        }
    }
}

#[test]
fn what_is_taken_away_or_changed_is_noticed_and_what_is_added_is_not() {
    let old = json!({"a": [{"b": 1}, {"b": 2}], "c": "x"});
    assert_eq!(
        lost(&old, &json!({"a": [{"b": 3}, {"b": 2, "d": 0}, {"b": 1}], "c": "x", "e": 0}), ""),
        [""; 0]
    );
    assert_eq!(lost(&old, &json!({"a": [{"b": 1}]}), ""), ["/a/b: 2 is now 1", "/c: \"x\" is now null"]);
}

fn interface(server: &Server) -> Value {
    let mut api = server.api("openapi.json");
    let mut commands = BTreeMap::new();
    drop_prose(&mut api);
    add_commands(&server.folder, &[], &mut commands);
    let formats: Value = serde_json::from_str(&server.folder.smev(&["formats", "--json"]).ok()).unwrap();
    let formats = formats
        .as_array()
        .unwrap()
        .iter()
        .map(|each| format!("{}@{}", string(&each["id"]), string(&each["version"])));
    json!({"commands": commands, "formats": Vec::from_iter(formats), "api": api})
}

/// A command's flags by its help, and then those of its own commands.
fn add_commands(folder: &Folder, path: &[&str], all: &mut BTreeMap<String, Vec<String>>) {
    let help = folder.smev(&[path, &["-h"]].concat()).ok();
    let flags = help
        .lines()
        .filter(|line| line.trim_start().starts_with('-'))
        .filter_map(|line| line.split([' ', '[', '=']).find(|word| word.starts_with("--")));
    all.insert([&["smev"], path].concat().join(" "), flags.map(str::to_owned).collect());
    let listed = help.split_once("Commands:\n").map_or("", |(_, rest)| rest.split("\n\n").next().unwrap());
    for name in
        listed.lines().filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help")
    {
        add_commands(folder, &[path, &[name]].concat(), all);
    }
}

fn drop_prose(value: &mut Value) {
    if let Value::Object(fields) = value {
        fields.retain(|key, field| !PROSE.contains(&key.as_str()) || field.get("type").is_some());
        fields.values_mut().for_each(drop_prose);
    }
    value.as_array_mut().into_iter().flatten().for_each(drop_prose);
}

fn operations(api: &Value) -> impl Iterator<Item = (&String, &String, &Value)> {
    let paths = api["paths"].as_object().unwrap().iter();
    paths.flat_map(|(path, methods)| {
        methods.as_object().unwrap().iter().map(move |(method, operation)| (path, method, operation))
    })
}

/// The parameters and the body's fields that a caller must give.
fn demands(api: &Value, operation: &Value) -> BTreeSet<String> {
    let parameters = operation["parameters"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|each| each["required"] == true)
        .map(|each| &each["name"]);
    let body = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"]
        .as_str()
        .and_then(|name| api.pointer(&name[1..]));
    let fields = body.and_then(|schema| schema["required"].as_array()).into_iter().flatten();
    parameters.chain(fields).map(|name| string(name).to_owned()).collect()
}
