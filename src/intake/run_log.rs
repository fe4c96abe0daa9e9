//! What a run over a participant's folder did, as Download.log and the API tell it.

use std::path::PathBuf;

use serde::Serialize;
use utoipa::ToSchema;

use super::load::{FileResult, Verdict};
use smev_formats::text::{Lang, clip, text};

#[derive(Default)]
pub struct Run {
    /// The participant's id. It is empty if the run takes everybody's files.
    pub participant: String,
    pub started: String,
    /// The run's folder in the archive, if it has made one.
    pub archive: Option<PathBuf>,
    /// The zips, and then the documents.
    pub entries: Vec<FileResult>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeRun)]
pub struct RunView {
    participant: String,
    /// The run's folder in the archive.
    archive: Option<String>,
    files: Vec<FileResultView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = IntakeFile)]
pub struct FileResultView {
    file: String,
    verdict: Verdict,
    /// The document that it became, or that it repeats.
    document: Option<i64>,
    message: String,
    warnings: Vec<String>,
}

impl Run {
    /// How many files were accepted, were rejected, and wait.
    pub fn counts(&self) -> [usize; 3] {
        [Verdict::Accepted, Verdict::Rejected, Verdict::Waiting]
            .map(|verdict| self.entries.iter().filter(|result| result.verdict == verdict).count())
    }

    pub fn log(&self, lang: Lang) -> String {
        let started = &self.started;
        let [accepted, rejected, waiting] = self.counts();
        let whose = if self.participant.is_empty() {
            String::new()
        } else {
            format!(", {}", clip(&self.participant, 100))
        };
        let heading =
            text!("Загрузка входящих УПД{whose}: {started}", "Loading incoming УПД{whose}: {started}");
        let total = text!(
            "Принято файлов: {accepted}, отклонено: {rejected}, ждут исправления: {waiting}.",
            "Files accepted: {accepted}, rejected: {rejected}, waiting to be mended: {waiting}."
        );
        let entries: String = self.entries.iter().map(|result| result.log(lang)).collect();
        format!("{}\n{entries}{}\n", heading.get(lang), total.get(lang))
    }

    pub fn view(&self, lang: Lang) -> RunView {
        RunView {
            participant: self.participant.clone(),
            archive: self.archive.as_ref().map(|path| path.display().to_string()),
            files: self.entries.iter().map(|result| result.view(lang)).collect(),
        }
    }
}

impl FileResult {
    pub fn log(&self, lang: Lang) -> String {
        let verdict = ["ACCEPTED", "REJECTED", "WAITING "][self.verdict as usize];
        let warnings =
            self.warnings.iter().map(|warning| text!("Предупреждение. {}", "Warning. {}", warning));
        let mut log = format!("{verdict}  {}\n", clip(&self.file, 300));
        for line in [self.message.clone()].into_iter().chain(warnings) {
            log += &format!("          {}\n", clip(line.get(lang), usize::MAX));
        }
        log
    }

    pub fn view(&self, lang: Lang) -> FileResultView {
        FileResultView {
            file: self.file.clone(),
            verdict: self.verdict,
            document: self.document,
            message: self.message.get(lang).to_owned(),
            warnings: self.warnings.iter().map(|warning| warning.get(lang).to_owned()).collect(),
        }
    }
}
