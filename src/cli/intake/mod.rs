mod options;
mod render;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

pub use self::options::Options;
use self::options::{Command, Load};
use super::{Context, Failure, Status, check, convert, files, print_stderr};
use crate::access::Caller;
use crate::config::Recipient;
use crate::exchange::Refusal;
use crate::intake::directories::Directory;
use crate::intake::import::ImportRequest;
use crate::intake::{Export, Intake, MAX_FILE_BYTES, Scans, Subject, Title};
use crate::store::Window;
use crate::store::intake::LineQuery;
use smev_formats::text::{Lang, Text};

struct Runner {
    intake: Intake,
    caller: Caller,
    lang: Lang,
    is_json: bool,
}

type Outcome = Result<Status, Failure>;

pub fn run(Options { command, data, json }: Options, context: Context) -> anyhow::Result<Status> {
    let Context { config, lang } = context;
    let input = if let Command::Import { file, .. } = &command { file.clone() } else { PathBuf::new() };
    let intake = crate::app::open_intake(data.apply(config))?;
    match (Runner { intake, caller: Caller::command_line(), lang, is_json: json }).serve(command) {
        Ok(status) => Ok(status),
        Err(Failure::CouldNotRun(error)) => Err(error),
        Err(Failure::InputHasErrors(refusal)) => {
            match refusal {
                Refusal::Invalid(_, findings) if !findings.is_empty() => {
                    check::print_findings(input.display(), &findings, lang)
                }
                refusal => print_stderr(&format!("smev: {}", refusal.text().get(lang))),
            }
            Ok(Status::InputHasErrors)
        }
    }
}

impl Runner {
    fn serve(&self, command: Command) -> Outcome {
        let Self { intake, caller, lang, .. } = self;
        match command {
            Command::Import { directory, file, replace, sheet } => {
                let (opened, file_name) = convert::open(&file)?;
                let imported = intake
                    .import(caller, ImportRequest { directory, file: opened, file_name, sheet, replace })?;
                if !self.is_json {
                    check::print_findings(file.display(), &imported.warnings, *lang);
                }
                self.print(&imported.view(*lang), render::imported(directory, imported.counts))
            }
            Command::Load(Load { file: Some(file), overwrite, .. }) => self.load_file(&file, overwrite),
            Command::Load(load) => self.load_folders(load),
            Command::List(filter) => {
                let all = intake.list(caller, filter.selection(), Window::WHOLE, *lang)?.items;
                for header in &all {
                    self.print(header, render::line(header))?;
                }
                Ok(Status::Fine)
            }
            Command::Show { document } => {
                let id = intake.find(&document)?;
                let header = intake.header(caller, id, *lang)?;
                let rows = intake.rows(caller, id, Window::WHOLE, *lang)?.items;
                let json = serde_json::json!({"document": header, "rows": rows});
                self.print(&json, render::document(&header, &rows))
            }
            Command::Scan { document, codes, file } => self.scan(intake.find(&document)?, &codes, file),
            Command::Receipts { document, from, to } => {
                let all = intake.candidates(caller, intake.find(&document)?, [from, to])?;
                self.print(&serde_json::json!({"items": all}), render::candidates(&all))
            }
            Command::Title(title) => self.title(title),
            Command::Act(act) => {
                let (document, action) = act.action();
                let header = intake.act(caller, intake.find(&document)?, action)?.translated(*lang);
                self.print(&header, render::line(&header))
            }
            Command::Delete { document } => {
                intake.delete(caller, intake.find(&document)?)?;
                Ok(Status::Fine)
            }
            Command::Discard { draft } => {
                intake.discard(caller, &draft)?;
                Ok(Status::Fine)
            }
            Command::Export(export) => self.export(export),
        }
    }

    fn load_file(&self, path: &Path, overwrite: bool) -> Outcome {
        let (file, name) = convert::open(path)?;
        let mut bytes = Vec::new();
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        let entry = self.intake.load_file(&self.caller, name.as_deref().unwrap_or("-"), bytes, overwrite)?;
        self.print(&entry.view(self.lang), Text::verbatim(entry.log(self.lang)))
    }

    /// A folder that cannot be loaded does not stop the others.
    fn load_folders(&self, Load { participant, folder, archive, .. }: Load) -> Outcome {
        let id = participant.clone().unwrap_or_default();
        let archive = archive.unwrap_or_default();
        let given = folder.map(|folder| Recipient { id, folder, archive, ..Recipient::default() });
        let explain = |refusal: Refusal| anyhow::anyhow!("{}", refusal.text().get(self.lang));
        let recipients = match &given {
            Some(given) => vec![given],
            None => self.intake.recipients(&self.caller, participant.as_deref()).map_err(explain)?,
        };
        let mut status = Status::Fine;
        for recipient in recipients {
            match self.intake.run(&self.caller, recipient, self.lang) {
                Ok(run) => {
                    self.print(&run.view(self.lang), Text::verbatim(run.log(self.lang)))?;
                    status = status.max(Status::fine_if(run.counts()[1..] == [0, 0]));
                }
                Err(refusal) => {
                    print_stderr(&format!("smev: {}", explain(refusal)));
                    status = Status::CouldNotRun;
                }
            }
        }
        Ok(status)
    }

    fn scan(&self, id: i64, codes: &[String], file: Option<PathBuf>) -> Outcome {
        let scans = match file {
            None if !codes.is_empty() => Scans::of_text(&codes.join("\n")),
            None if io::stdin().is_terminal() => return self.scan_interactively(id),
            file => Scans::read(convert::open(&file.unwrap_or("-".into()))?.0),
        };
        self.check_scans(id, scans.map_err(Refusal::from)?)
    }

    /// Answers each scan as it comes.
    fn scan_interactively(&self, id: i64) -> Outcome {
        let mut status = Status::Fine;
        for line in io::stdin().lines() {
            match Scans::of_text(&line?) {
                Ok(scans) => status = status.max(self.check_scans(id, scans)?),
                Err(error) => print_stderr(Refusal::from(error).text().get(self.lang)),
            }
        }
        Ok(status)
    }

    fn check_scans(&self, id: i64, scans: Scans) -> Outcome {
        let result = self.intake.scan(&self.caller, id, scans, self.lang)?;
        self.print(&result, render::reconciled(&result))?;
        Ok(Status::fine_if(result.extra + result.refused == 0))
    }

    fn title(&self, options: options::Title) -> Outcome {
        let signature = options.signature.as_deref().map(files::read).transpose()?;
        let title = Title { outcome: options.outcome, text: options.text, signature };
        let made =
            self.intake.title(&self.caller, self.intake.find(&options.document)?, &title, self.lang)?;
        Ok(convert::report_and_deliver(Ok(made), |_| Path::new("title"), options.out.as_deref(), self.lang)?)
    }

    fn export(&self, export: options::Export) -> Outcome {
        let id = || self.intake.find(export.document.as_deref().unwrap_or_default());
        let subject = match export.what.as_str() {
            "documents" => Subject::Documents(export.filter.selection()),
            "rows" => Subject::Rows(id()?),
            "codes" => Subject::Codes(id()?, LineQuery { state: export.state, in_row: None }),
            name => Subject::Directory {
                directory: Directory::named(name)?,
                only_new: export.new,
                search: export.filter.search,
            },
        };
        let document =
            self.intake.export(&self.caller, Export { subject, table: export.table, lang: self.lang })?;
        files::deliver_as(export.out.as_deref(), None, document.name, document.body)?;
        Ok(Status::Fine)
    }

    fn print(&self, json: &impl Serialize, text: Text) -> Outcome {
        let line = if self.is_json { serde_json::to_string(json)? } else { text.get(self.lang).to_owned() };
        writeln!(io::stdout(), "{}", line.trim_end())?;
        Ok(Status::Fine)
    }
}
