//! Attachments as paths.

use serde_json::json;

use crate::hub::attachments::{INLINE_LIMIT, noise};
use crate::support::*;

#[test]
fn files_pass_from_one_folder_to_another() {
    let server = Server::quick(&format!("adapter.attachments = 'shelf/{{system}}'\n{PAIR}"));
    for (number, (size, way)) in [(100, "MTOM"), (INLINE_LIMIT + 1, "REFERENCE")].into_iter().enumerate() {
        let bytes = noise(size);
        let absolute = server.folder.path("shelf/BANK/scans/scan.pdf");
        server.folder.write("shelf/BANK/scans/scan.pdf", &bytes);
        let path = if number == 0 { "scans\\scan.pdf" } else { absolute.to_str().unwrap() };
        server.ws(&client_request("BANK", way, "", &carrying(PERMIT, &[path]))).is(200, "");
        let got = server.gets("OFFICE", "");
        let [id, path, transfer] = ["Id", "filePath", "TransferMethod"].map(|name| inside(&got.text, name));
        assert_eq!(
            (path.into(), transfer),
            (server.folder.path(&format!("shelf/OFFICE/in/{id}/scan.pdf")), way)
        );
        assert!(std::fs::read(path).unwrap() == bytes);
        std::fs::remove_file(path).unwrap();
        server.find("OFFICE", "REQUEST_BY_REQUEST", inside(&got.text, "clientId")).is(200, path);
        assert!(std::fs::read(path).unwrap() == bytes);
    }
}

#[test]
#[cfg(unix)]
fn no_path_leads_out_of_the_systems_folder() {
    let server = Server::quick(PAIR);
    let folder = &server.folder;
    let outside = server.folder.path("smev.toml");
    folder.write("data/attachments/OFFICE/theirs", "x").write("data/attachments/BANK/sub/own", "x");
    std::os::unix::fs::symlink(&outside, folder.path("data/attachments/BANK/link")).unwrap();
    std::os::unix::fs::symlink("../OFFICE", folder.path("data/attachments/BANK/next")).unwrap();
    let around = folder.path("data/attachments/BANK/../OFFICE/theirs");
    for path in [
        "../OFFICE/theirs",
        "..\\..\\smev.db",
        "link",
        "next/theirs",
        "sub",
        "absent",
        outside.to_str().unwrap(),
        around.to_str().unwrap(),
    ] {
        server
            .ws(&client_request("BANK", "1", "", &carrying(PERMIT, &[path])))
            .is(500, "must lie inside the folder");
    }
    server.ws(&client_request("BANK", "1", "", &carrying(PERMIT, &["sub/../sub/own"]))).is(200, "");
    server.gets("OFFICE", "");

    server.submit(json!({"client_id": "2", "system": "BANK", "content": PERMIT, "attachments": [{"content": "eA==", "name": "c:x", "transfer": "ftp"}]}));
    assert!(inside(&server.gets("OFFICE", "").text, "filePath").ends_with("/file"));
    folder.write(
        "one.toml",
        format!("access.enabled = true\nadapter.attachments = 'all'\nschemas = 'xsd'\n{PAIR}"),
    );
    folder.smev(&["serve", "--config", "one.toml", "--listen", "127.0.0.1:0"]).fails(2, "needs {system}");
}
