//! What version 0.1.0 got wrong in the intake is right in its store after the upgrade. That version made the zip:
//!
//! 1. An original, with one code of two scanned, a manual match and a draft.
//! 2. Its correction, with that one code.
//! 3. Ten packs in dollars, drafted, unlinked and drafted again.
//! 4. A code with a leading U+00E8, whose scan was taken for an extra one.
//! 5. A pack that came by roaming, drafted and then annulled.

use super::Release;
use crate::intake::fixtures::table;
use crate::support::*;

#[test]
fn stored_documents_and_drafts_are_what_they_would_be_today() {
    let release = Release::unpack(&project("tests/fixtures/intake-0.1.0.zip"));
    let server = release.start(Folder::new(), "sandbox.mode = 'off'");
    let documents = table(
        &server.api("intake/documents")["items"],
        "id state unmatched_rows codes/confirmed codes/extra receipt/code",
    );
    let expected = [
        "5 annulled 0 0 0 draft-5",
        "4 live 0 1 0 -",
        "3 live 0 0 0 draft-3-2",
        "2 live 0 1 0 draft-1",
        "1 superseded 0 1 0 -",
    ];
    assert_eq!(documents, expected);
    let expected = [
        "draft-1 true corrected 643 1 796",
        "draft-3-2 true - 840 10 778",
        "draft-5 false annulled 643 1 778",
    ];
    assert_eq!(server.news("code draft update_reason currency rows/0/quantity rows/0/unit_code"), expected);
    assert_eq!(server.news("updated"), ["true"; 3]);
}
