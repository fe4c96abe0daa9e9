//! Loading incoming УПД.

use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::is_set;

#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Intake {
    /// 0 if the schedule is off.
    pub every_seconds: u32,
    pub settle_seconds: u32,
    pub auto_link: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub participants: Vec<Recipient>,
}

/// An EDI participant whose files are put into a folder.
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Recipient {
    /// Empty for whoever the files are addressed to.
    pub id: String,
    pub folder: PathBuf,
    /// Empty for `archive` inside the folder.
    pub archive: PathBuf,
    pub scheduled: bool,
    /// A credential that is confined to systems needs this one to see the participant's documents.
    pub system: String,
}

impl Default for Intake {
    fn default() -> Self {
        Self { every_seconds: 0, settle_seconds: 5, auto_link: false, participants: Vec::new() }
    }
}

impl Default for Recipient {
    fn default() -> Self {
        Self {
            id: String::new(),
            folder: PathBuf::new(),
            archive: PathBuf::new(),
            scheduled: true,
            system: String::new(),
        }
    }
}

impl Intake {
    pub(super) fn validate(&self) -> anyhow::Result<()> {
        for (index, Recipient { id, folder, .. }) in self.participants.iter().enumerate() {
            ensure!(!id.is_empty() && is_set(folder), "each of intake.participants needs an id and a folder");
            ensure!(
                self.participants[..index].iter().all(|other| !other.id.eq_ignore_ascii_case(id)),
                "intake.participants has {id} twice"
            );
        }
        Ok(())
    }
}

impl Recipient {
    pub fn archive(&self) -> PathBuf {
        if is_set(&self.archive) { self.archive.clone() } else { self.folder.join("archive") }
    }
}
