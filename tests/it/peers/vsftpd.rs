//! The participant's transfers, with vsftpd serving the sandbox's folder of uploads.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::Child;

use serde_json::json;

use crate::hub::attachments::{INLINE_LIMIT, noise};
use crate::signing::encoded;
use crate::support::*;

struct Vsftpd {
    process: Child,
    address: String,
}

impl Vsftpd {
    fn start(folder: &Folder, root: &Path, settings: &str) -> Self {
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let port = address.port();
        let empty = folder.path("empty");
        std::fs::create_dir_all(&empty).unwrap();
        let config = format!(
            "listen=YES\nlisten_address=127.0.0.1\nlisten_port={port}\nanonymous_enable=YES\nanon_root={}\n\
             secure_chroot_dir={}\nseccomp_sandbox=NO\nisolate=NO\nisolate_network=NO\n{settings}",
            root.display(),
            empty.display()
        );
        let name = format!("{port}.conf");
        let process = folder.write(&name, config).command("/usr/sbin/vsftpd").arg(name).spawn().unwrap();
        let server = Self { process, address: address.to_string() };
        until(|| TcpStream::connect(address).is_ok(), |&is_up| is_up);
        server
    }
}

impl Drop for Vsftpd {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs vsftpd, and root for its jail"]
fn a_large_file_goes_up_and_down_and_a_refused_login_is_retried() {
    let hub = Server::quick(&format!("{ALONE}sandbox.routes.permit = ['BANK']"));
    let folder = Folder::new();
    let root = hub.folder.path("data/sandbox/files/uploads");
    let passwords = folder.path("passwords");
    // vsftpd jails no anonymous user in a folder that it can write to, so each direction has its own.
    let writable = "run_as_launching_user=YES\nwrite_enable=YES\nanon_upload_enable=YES\nanon_mkdir_write_enable=YES\nanon_umask=022\n";
    let guarded = format!("secure_email_list_enable=YES\nemail_password_file={}\n", passwords.display());
    folder.write("passwords", "another\n");
    let [up, down] = [writable, &guarded].map(|settings| Vsftpd::start(&folder, &root, settings));

    // The delivery gets the login that vsftpd knows.
    let relay = Mock::rewriting(&hub, "FSAttachment", |text| {
        edit(&edit(text, encoded(text, "UserName"), "anonymous"), encoded(text, "Password"), "sesame")
    });
    let [agency, bank] = [("AGENCY", &up), ("BANK", &down)].map(|(mnemonic, store)| {
        let settings = hub.invitation(&relay.origin(), "1.3", &[mnemonic]);
        Server::quick(&edit(
            &settings,
            &hub.api("sandbox")["ftp"].to_string(),
            &format!("'{}'", store.address),
        ))
    });

    let bytes = noise(4 * INLINE_LIMIT);
    let attachments = json!([{"file": agency.upload(&bytes), "name": "Выписка № 1.zip"}]);
    agency.submit(json!({"client_id": "1", "content": PERMIT, "attachments": attachments}));
    let stuck = bank.finds("state=stuck");
    assert_has(string(&stuck["problem"]), "530");
    folder.write("passwords", "sesame\n");
    let taken = bank.notes(&stuck, "acknowledged");
    let attachment = &taken["messages"][0]["attachments"][0];
    assert_eq!([&attachment["name"], &attachment["transfer"]], ["Выписка № 1.zip", "ftp"]);
    assert!(bank.download(attachment) == bytes);
    assert!(!(bank.log() + &taken.to_string()).contains("sesame"));
}
