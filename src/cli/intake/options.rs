//! What `smev intake` can be asked.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::builder::PossibleValuesParser;
use clap::{Args, Subcommand};
use rust_decimal::Decimal;

use crate::cli::Data;
use crate::intake::Action;
use crate::intake::directories::Directory;
use crate::intake::document::{CodeState, NumberAndDate};
use crate::store::intake::{Selection, UpdState};
use smev_formats::documents::{Acceptance, TableKind};

#[derive(Args)]
#[command(after_help = "A DOCUMENT is its number in `smev intake list`, or its ИдФайл.")]
pub struct Options {
    #[command(subcommand)]
    pub(super) command: Command,
    #[command(flatten)]
    pub(super) data: Data,
    /// Print JSON, as the API gives it
    #[arg(long, global = true)]
    pub(super) json: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Take in a directory from CSV, XLSX or JSON. smev sample INTAKE_GOODS --table gives a template
    Import {
        directory: Directory,
        /// Or - for standard input
        file: PathBuf,
        /// Remove the entries that the file lacks
        #[arg(long)]
        replace: bool,
        /// The workbook's sheet, if several have such a table
        #[arg(long, value_name = "NAME")]
        sheet: Option<String>,
    },
    /// Load the participants' folders, or one file
    Load(Load),
    /// List the documents, newest first
    List(Filter),
    /// Show a document with its rows
    Show { document: String },
    /// Check scanned marking codes against a document. With no codes and no file, read them from standard input
    Scan {
        document: String,
        codes: Vec<String>,
        /// A text, CSV, XLSX or JSON file of scans
        #[arg(long, value_name = "FILE", conflicts_with = "codes")]
        file: Option<PathBuf>,
    },
    /// List the goods receipts that a document may be linked to, the best first
    Receipts {
        document: String,
        /// [default: five days before the invoice]
        #[arg(long, value_name = "DATE", value_parser = date)]
        from: Option<NaiveDate>,
        /// [default: five days after it]
        #[arg(long, value_name = "DATE", value_parser = date)]
        to: Option<NaiveDate>,
    },
    /// Make the buyer's title of a document, with the differences that its scans show
    Title(Title),
    #[command(flatten)]
    Act(Act),
    /// Delete a document, so that it can be loaded again
    Delete { document: String },
    /// Delete a draft receipt, withdrawn or not
    Discard {
        /// Its code
        draft: String,
    },
    /// Give a directory, the documents, or one document's rows or codes, as JSON or as a table
    Export(Export),
}

#[derive(Args)]
pub(super) struct Load {
    /// One of intake.participants, or with --folder any id [default: all]
    pub participant: Option<String>,
    /// A folder in place of the participant's own
    #[arg(long, value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// Its archive [default: archive, inside it]
    #[arg(long, value_name = "DIR", requires = "folder")]
    pub archive: Option<PathBuf>,
    /// One file of any name, which stays where it is
    #[arg(long, value_name = "FILE", conflicts_with_all = ["participant", "folder"])]
    pub file: Option<PathBuf>,
    /// Confirm that it is to replace a loaded document, whose matches, scans and link are then lost
    #[arg(long, requires = "file")]
    pub overwrite: bool,
}

#[derive(Args)]
pub(super) struct Title {
    pub document: String,
    /// [default: accepted, unless there is --text or the scans differ]
    #[arg(long, value_enum)]
    pub outcome: Option<Acceptance>,
    /// Differences that the scans do not show, or the reason for a refusal
    #[arg(long)]
    pub text: Option<String>,
    /// The seller's detached signature, which the title quotes
    #[arg(long, value_name = "FILE")]
    pub signature: Option<PathBuf>,
    /// Write the title into this folder under its proper name, and print its path
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Filter {
    /// The archived ones too
    #[arg(long)]
    archived: bool,
    /// Only those that have no receipt
    #[arg(long)]
    unlinked: bool,
    /// Only those that are not unsigned, superseded, refused or annulled
    #[arg(long)]
    live: bool,
    /// Part of a name, an ИНН, a number or ИдФайл; in a directory, words of a name or a part of a code or a barcode
    #[arg(long, value_name = "TEXT")]
    pub search: Option<String>,
}

#[derive(Subcommand)]
pub(super) enum Act {
    /// Match a row by hand, or match everything again after the directories have changed
    Match {
        document: String,
        /// Without --goods, it is matched automatically again
        #[arg(long, value_name = "N")]
        row: Option<usize>,
        /// By their code or a barcode. smev intake export goods --search finds those
        #[arg(long, value_name = "CODE", requires = "row")]
        goods: Option<String>,
    },
    /// Give goods the barcode of one of a document's marking codes
    Barcode {
        document: String,
        /// The marking code, or its GTIN
        code: String,
        /// [default: those of its row]
        #[arg(long, value_name = "CODE")]
        goods: Option<String>,
        #[arg(long, value_name = "N")]
        pack_size: Option<Decimal>,
    },
    /// Take back the scan of one code, or of all
    Unscan { document: String, code: Option<String> },
    /// Link a document to a goods receipt
    Link {
        document: String,
        /// Its code [default: the one that clearly fits]
        receipt: Option<String>,
    },
    /// Part a document from its receipt. A draft is deleted
    Unlink { document: String },
    /// Make a draft receipt of a document whose rows are all matched
    Draft {
        document: String,
        /// The code of the unit that receives the goods, if there are several
        #[arg(long, value_name = "CODE")]
        unit: Option<String>,
        /// Confirm that this many of its marking codes are unscanned or missing
        #[arg(long, value_name = "N")]
        missing: Option<usize>,
    },
    /// Put a superseded document back in force, once its corrections are refused, annulled or deleted
    Restore { document: String },
    /// Hide a document that has no receipt
    Archive { document: String },
    /// Bring one back from the archive
    Unarchive { document: String },
    /// Take a document's acceptance off, in order to amend it
    Unaccept { document: String },
    /// Change the numbers and dates by which an unaccepted document's receipt is found
    Amend {
        document: String,
        #[arg(long, value_name = "TEXT")]
        invoice_number: Option<String>,
        #[arg(long, value_name = "DATE")]
        invoice_date: Option<String>,
        #[arg(long, value_name = "TEXT")]
        waybill_number: Option<String>,
        #[arg(long, value_name = "DATE")]
        waybill_date: Option<String>,
    },
    /// Put the acceptance back
    Accept { document: String },
}

#[derive(Args)]
pub(super) struct Export {
    #[arg(value_parser = PossibleValuesParser::new(Directory::ALL.map(Directory::name).into_iter().chain(["documents", "rows", "codes"])))]
    pub what: String,
    /// For rows and codes
    #[arg(required_if_eq_any = [("what", "rows"), ("what", "codes")])]
    pub document: Option<String>,
    /// A table: csv, which is the default, or xlsx
    #[arg(long, value_enum, value_name = "KIND", num_args = 0..=1, require_equals = true, default_missing_value = "csv", conflicts_with = "json")]
    pub table: Option<TableKind>,
    /// Only what has come about here: draft and updated receipts, or goods with added barcodes
    #[arg(long)]
    pub new: bool,
    /// Only the codes in this state
    #[arg(long, value_parser = CodeState::WORDS)]
    pub state: Option<String>,
    #[command(flatten)]
    pub filter: Filter,
    /// Write the file into this folder, and print its path
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

impl Filter {
    pub fn selection(self) -> Selection {
        Selection {
            is_archived: (!self.archived).then_some(false),
            is_linked: self.unlinked.then_some(false),
            state: self.live.then(|| UpdState::Live.name().to_owned()),
            text: self.search,
            organisations: None,
        }
    }
}

impl Act {
    /// Gives the document that the action is for, and the action.
    pub fn action(self) -> (String, Action) {
        match self {
            Self::Match { document, row: Some(row), goods } => (document, Action::Match { row, goods }),
            Self::Match { document, .. } => (document, Action::Rematch),
            Self::Barcode { document, code, goods, pack_size } => {
                (document, Action::Barcode { code, goods, pack_size })
            }
            Self::Unscan { document, code } => (document, Action::Unscan { code }),
            Self::Link { document, receipt } => (document, Action::Link { receipt }),
            Self::Unlink { document } => (document, Action::Unlink),
            Self::Draft { document, unit, missing } => (document, Action::Draft { unit, missing }),
            Self::Restore { document } => (document, Action::Restore),
            Self::Archive { document } => (document, Action::Archive),
            Self::Unarchive { document } => (document, Action::Unarchive),
            Self::Unaccept { document } => (document, Action::Unaccept),
            Self::Accept { document } => (document, Action::Accept),
            Self::Amend { document, invoice_number, invoice_date, waybill_number, waybill_date } => {
                let invoice = Some(NumberAndDate { number: invoice_number, date: invoice_date });
                let waybill = Some(NumberAndDate { number: waybill_number, date: waybill_date });
                (document, Action::Amend { invoice, waybill })
            }
        }
    }
}

fn date(text: &str) -> Result<NaiveDate, &'static str> {
    smev_formats::schema::simple::parse_date(text).ok_or("expected DD.MM.YYYY or YYYY-MM-DD")
}
