//! Which file is a signature, and which is the file that it signs.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

const ENDINGS: [&str; 8] = ["sig", "p7s", "sgn", "p7m", "SIG", "P7S", "SGN", "P7M"];

/// `report.xml.sig`, `report_xml.sig` or `report.sig`, for `report.xml`.
pub fn signature_beside(file: &Path) -> Option<PathBuf> {
    signature_of_whole_name(file).or_else(|| signature_named(file, &file.with_extension("")))
}

/// `report.xml.sig` or `report_xml.sig`, which cannot belong to `report.pdf`.
pub fn signature_of_whole_name(file: &Path) -> Option<PathBuf> {
    spellings(file).iter().find_map(|spelling| signature_named(file, spelling))
}

/// `report.xml` for `report.xml.sig` and `report_xml.sig`; for `report.sig`, the one other file of that stem.
pub fn signed_file(signature: &Path) -> Option<PathBuf> {
    let bare = signature.extension().map(|_| signature.with_extension(""))?;
    if bare.is_file() {
        return Some(bare);
    }
    let folder = signature.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let all = fs::read_dir(folder).ok()?.flatten().map(|entry| signature.with_file_name(entry.file_name()));
    let is_namesake =
        |path: &Path| path.file_stem() == signature.file_stem() || spellings(path).contains(&bare);
    let mut namesakes = all.filter(|path| is_namesake(path) && !is_signature(path) && path != signature);
    let only = namesakes.next()?;
    namesakes.next().is_none().then_some(only)
}

/// An envelope has its signatures inside, whatever stands beside it. Only the file's start is read.
pub fn is_envelope(path: &Path) -> bool {
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(64 << 10).read_to_end(&mut start));
    looks_like_xml(&start)
        && smev_formats::xml::decode_plain(&start)
            .contains("x-artefacts-smev-gov-ru/services/message-exchange")
}

pub fn looks_like_xml(bytes: &[u8]) -> bool {
    bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
}

fn is_signature(path: &Path) -> bool {
    path.extension().is_some_and(|found| ENDINGS.iter().any(|ending| found.eq_ignore_ascii_case(ending)))
}

fn signature_named(file: &Path, bare: &Path) -> Option<PathBuf> {
    if is_signature(file) || file == "-" {
        return None;
    }
    ENDINGS.into_iter().map(|ending| bare.with_added_extension(ending)).find(|name| name.is_file())
}

/// A file's path as it is, and as mail programs and portals respell it: with an underscore for the last dot, or for every dot.
fn spellings(file: &Path) -> Vec<PathBuf> {
    let mut all = vec![file.to_owned()];
    if let Some(name) = file.file_name().and_then(|name| name.to_str())
        && let Some((stem, extension)) = name.rsplit_once('.')
    {
        all.push(file.with_file_name(format!("{stem}_{extension}")));
        all.push(file.with_file_name(name.replace('.', "_")));
    }
    all
}
