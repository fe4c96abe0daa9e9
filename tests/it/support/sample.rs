//! A tax file made by `smev sample`, to be changed and checked.

use serde_json::Value;

use super::*;

#[derive(Clone)]
pub struct TaxFile {
    /// Without its extension.
    pub name: String,
    pub text: String,
}

impl TaxFile {
    pub fn sample(format: &str, options: &[&str]) -> Self {
        let folder = Folder::new();
        let seed: &[&str] = if options.contains(&"--seed") { &[] } else { &["--seed", "1"] };
        let path = folder.smev(&[&["sample", format, "--out", "."], seed, options].concat()).ok();
        let text = encoding_rs::WINDOWS_1251.decode(&folder.read(path.trim())).0.into_owned();
        Self { name: path.trim().trim_start_matches("./").trim_end_matches(".xml").to_owned(), text }
    }

    /// The values of the attributes of this name.
    pub fn all(&self, attribute: &str) -> Vec<&str> {
        self.text
            .split(&format!(" {attribute}=\""))
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap())
            .collect()
    }

    pub fn get(&self, attribute: &str) -> &str {
        self.all(attribute).first().unwrap_or_else(|| panic!("no {attribute} in {}", self.text))
    }

    /// Changes the first attribute of this name.
    pub fn with(&self, attribute: &str, value: &str) -> Self {
        let old = format!(" {attribute}=\"{}\"", self.get(attribute));
        self.edited(&old, &format!(" {attribute}=\"{value}\""))
    }

    pub fn edited(&self, old: &str, new: &str) -> Self {
        assert_has(&self.text, old);
        Self { name: self.name.clone(), text: self.text.replacen(old, new, 1) }
    }

    /// Drops the first element of this name, if there is one.
    pub fn without(&self, name: &str) -> Self {
        let element = regex::Regex::new(&format!("(?s)<{name}( [^>]*/>|[ >].*?</{name}>)")).unwrap();
        Self { name: self.name.clone(), text: element.replace(&self.text, "").into_owned() }
    }

    pub fn renamed(&self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self.with("ИдФайл", name) }
    }

    pub fn file_name(&self) -> String {
        format!("{}.xml", self.name)
    }

    pub fn save(&self, folder: &Folder, inside: &str) -> String {
        let path = format!("{inside}/{}", self.file_name());
        folder.write(&path, cp1251(&self.text));
        path
    }

    pub fn report(&self) -> Value {
        self.report_beside(&[])
    }

    /// Its report from a check of a folder that holds the others too.
    pub fn report_beside(&self, others: &[&Self]) -> Value {
        let folder = Folder::new();
        for other in others {
            other.save(&folder, "in");
        }
        let own = self.save(&folder, "in");
        folder.reports(&["in"]).into_iter().find(|report| report["file"] == own.as_str()).unwrap()
    }
}

/// Each finding as its severity, its code and the last step of its path.
pub fn brief(report: &Value) -> Vec<String> {
    let line = |finding: &Value| {
        let [severity, code, path] =
            ["severity", "code", "path"].map(|key| finding[key].as_str().unwrap_or_default());
        format!("{severity} {code} {}", path.rsplit('/').next().unwrap()).trim().to_owned()
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}
