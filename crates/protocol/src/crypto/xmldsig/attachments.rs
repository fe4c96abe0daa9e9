//! The CMS signatures of an envelope's attachments. A header is inside the signed block, and its content is not.

use foldhash::HashMap;

use super::layout::{self, MAX_SIGNATURES, PERSONAL, Slot};
use super::signature::decode;
use crate::crypto::cms::{Content, SignedData};
use crate::crypto::{Cause, Problem, Role, SignatureReport, Step, Trust};
use crate::fields::field_or_empty;
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::Verbatim;

pub fn verify(
    root: &Verbatim,
    slots: &[Slot<'_>],
    trust: Option<&Trust>,
) -> Result<Vec<SignatureReport>, Problem> {
    let mut contents = HashMap::<String, Vec<&Verbatim>>::default();
    root.walk(&mut |element| {
        if element.name.local == "AttachmentContent" && layout::is_smev(element) {
            contents.entry(field_or_empty(element, "Id")).or_default().extend(element.all("Content"));
        }
    });
    let blocks = slots.iter().filter(|slot| slot.container == PERSONAL).map(|slot| slot.parent);
    let lists = blocks
        .flat_map(|block| block.all("AttachmentHeaderList").chain(block.all("RefAttachmentHeaderList")));
    let mut reports = Vec::new();
    for header in lists.flat_map(Verbatim::children) {
        let id = field_or_empty(header, "contentId") + &field_or_empty(header, "uuid");
        // The content is removed, so that many headers cannot have it hashed again and again.
        let content = contents.remove(&id).unwrap_or_default();
        let Some(signature) = header.all("SignaturePKCS7").next() else { continue };
        let name = format!("attachment:{}", clip(&id, 100));
        let line = Some(signature.at.line);
        match verify_header(header, signature, &name, &content, trust) {
            Ok(found) => reports.extend(found.into_iter().map(|report| SignatureReport { line, ..report })),
            Err(problem) => reports.push(SignatureReport::new(Role::Cms, &name, line).failed(problem)),
        }
        if reports.len() > MAX_SIGNATURES {
            return Err(layout::too_many());
        }
    }
    Ok(reports)
}

fn verify_header(
    header: &Verbatim,
    signature: &Verbatim,
    name: &str,
    content: &[&Verbatim],
    trust: Option<&Trust>,
) -> Result<Vec<SignatureReport>, Problem> {
    if signature.children().next().is_some() {
        return Err(Cause::Mtom.problem(super::diagnose::in_mtom_part()).at(Step::Structure));
    }
    let data = SignedData::read(&decode(signature)?)?;
    let verify = |content: Content<'_>, note: Option<Text>| {
        let mut reports = data.verify(name, content, trust)?;
        for report in &mut reports {
            report.notes.extend(note.clone());
        }
        Ok(reports)
    };
    match (header.all("Hash").next(), content) {
        (Some(hash), _) => verify(
            Content::Digest(&decode(hash)?),
            Some(text!(
                "Файл передаётся через FTP: подпись сверена с Hash в заголовке, но не с самим файлом.",
                "The file travels by FTP: the signature was compared with the header's Hash, and not with the file."
            )),
        ),
        (None, [content]) if content.children().next().is_some() => verify(
            Content::Absent,
            Some(text!(
                "Файл передаётся отдельной частью MTOM, поэтому его хеш не проверен.",
                "The file travels as an MTOM part of its own, so its digest was not checked."
            )),
        ),
        (None, [content]) => verify(Content::Bytes(&mut &decode(content)?[..]), None),
        (None, _) => Err(Cause::NoContent.problem(text!(
            "Заголовку вложения должен отвечать ровно один AttachmentContent с таким же Id.",
            "An attachment's header must have exactly one AttachmentContent of the same Id."
        ))),
    }
}
