//! `read`, `write`, `reply` and `print`.

mod completeness;
mod json;
mod printing;
mod replies;
mod tables;
mod titles;

use rayon::prelude::*;
use serde_json::Value;

use crate::support::*;

impl Folder {
    /// A document that must be read without a finding.
    fn json(&self, document: impl AsRef<[u8]>) -> Value {
        let output = self.write("read.xml", document).smev(&["read", "read.xml"]);
        assert_eq!(output.err, "");
        serde_json::from_str(&output.ok()).unwrap()
    }

    fn written(&self, format: &str, data: &Value, options: &[&str]) -> Output {
        self.write("data.json", data.to_string()).smev(&[&["write", format, "data.json"], options].concat())
    }
}

/// Runs a test on a plain and a full sample of each format, each in a folder of its own.
fn each_sample(test: impl Fn(&Folder, &str, &str) + Sync) {
    each_sample_with(&[&["--seed", "1"], &["--seed", "2", "--full"]], test);
}

fn each_sample_with(all_options: &[&[&str]], test: impl Fn(&Folder, &str, &str) + Sync) {
    let listing: Vec<Value> = serde_json::from_str(&Folder::new().smev(&["formats", "--json"]).ok()).unwrap();
    assert!(listing.len() > 50);
    listing.par_iter().for_each(|format| {
        let folder = Folder::new();
        let format = format!("{}@{}", string(&format["id"]), string(&format["version"]));
        for &options in all_options {
            test(
                &folder,
                &format,
                folder.smev(&[&["sample", &format, "--out", "in"], options].concat()).ok().trim(),
            );
        }
    });
}
