//! Whom to believe: a folder of pinned certificates, authorities and revocation lists.

use std::path::Path;

use chrono::{DateTime, Utc};

use super::certificate::moment;
use super::revocation::RevocationList;
use super::{Certificate, cms, der};
use smev_formats::text::{Text, text};

const EXTENSIONS: [&str; 7] = ["pem", "cer", "crt", "der", "crl", "p7b", "p7c"];
const MAX_CHAIN: usize = 8;
const MAX_FILE_BYTES: u64 = 256 << 20;
/// The causes that lie in the folder's revocation lists.
pub(super) const STALE_LIST: &str = "stale-crl";
pub(super) const BAD_LIST: &str = "bad-crl";

pub struct Trust {
    certificates: Vec<Certificate>,
    lists: Vec<RevocationList>,
    /// The moment at which everything must be valid.
    pub at: DateTime<Utc>,
}

/// A cause and its explanation.
type Distrust = (&'static str, Text);

impl Trust {
    /// A file that should hold a certificate or a list and does not is an error: it might have revoked someone.
    pub fn open(path: &Path, at: DateTime<Utc>) -> Result<Self, Text> {
        let mut trust = Self { certificates: Vec::new(), lists: Vec::new(), at };
        for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let entry = entry.map_err(|error| Text::verbatim(error.to_string()))?;
            let extension = entry.path().extension().unwrap_or_default().to_ascii_lowercase();
            if entry.file_type().is_file()
                && (entry.depth() == 0 || EXTENSIONS.iter().any(|known| extension == *known))
            {
                let name = entry.path().display();
                trust.add(entry.path()).map_err(|reason| text!("{name}: {}", "{name}: {}", reason))?;
            }
        }
        let name = path.display();
        if trust.certificates.is_empty() {
            Err(text!("В {name} нет сертификатов.", "There is no certificate in {name}."))
        } else {
            Ok(trust)
        }
    }

    /// Whether this very certificate is among them. No chain is followed.
    pub fn holds(&self, certificate: &Certificate) -> bool {
        self.certificates.iter().any(|known| known.der == certificate.der)
    }

    pub fn certificates(&self) -> &[Certificate] {
        &self.certificates
    }

    /// What is wrong with a signer's certificate, if it comes with no others.
    pub fn fault_of(&self, signer: &Certificate) -> Option<Text> {
        let fault = signer.unfitness(self.at).or_else(|| self.judge(signer, &[]).err());
        fault.map(|(_, reason)| reason)
    }

    /// The fault of each authority here whose newest full revocation list has run out.
    pub fn stale_lists(&self) -> Vec<Text> {
        let mut faults = Vec::new();
        for authority in &self.certificates {
            let own = self
                .lists
                .iter()
                .filter(|list| list.issued.names(&authority.subject, authority.key_id.as_ref()));
            if let Some(end) = last_end(own).filter(|end| *end < self.at) {
                faults.push(self.ran_out(&authority.identity.name, end));
            }
        }
        faults
    }

    /// `others` came with the signature: they may link the chain but not end it. Gives what is worth noting.
    pub(super) fn judge(
        &self,
        signer: &Certificate,
        others: &[Certificate],
    ) -> Result<Option<Text>, Distrust> {
        let mut chain = vec![signer];
        while let Some(issuer) = self.issuer(&chain, others).filter(|_| chain.len() < MAX_CHAIN) {
            chain.push(issuer);
        }
        let Some(top) = chain.iter().rposition(|link| self.holds(link)) else {
            let last = &chain[chain.len() - 1].identity;
            let name = &last.name;
            let issuer = &last.issuer;
            let reason = match self.issuer(&chain, others) {
                Some(_) => text!(
                    "Превышен предел: в цепочке не более {MAX_CHAIN} сертификатов, и среди них нет доверенного.",
                    "Limit exceeded: a chain may have at most {MAX_CHAIN} certificates, and none of those is trusted."
                ),
                None => text!(
                    "Сертификата «{name}» нет среди доверенных, и ни один из них его не выдавал. Его издатель — «{issuer}».",
                    "The certificate \"{name}\" is not among the trusted ones, and none of them issued it. Its issuer is \"{issuer}\"."
                ),
            };
            return Err(("untrusted", reason));
        };
        chain.truncate(top + 1);
        let mut unchecked = None;
        for (depth, link) in chain.iter().enumerate() {
            self.check_link(link, depth)?;
            let issuer = chain.get(depth + 1).copied();
            if !self.check_revocation(link, issuer)? && issuer.is_some() {
                let name = &link.identity.issuer;
                unchecked.get_or_insert(text!(
                    "Отзыв не проверен: нет полного списка отзыва от «{name}».",
                    "Revocation was not checked: there is no full revocation list from \"{name}\"."
                ));
            }
        }
        Ok(unchecked)
    }

    fn add(&mut self, path: &Path) -> Result<(), Text> {
        let unreadable = || {
            text!(
                "это не сертификат и не список отзыва.",
                "it is neither a certificate nor a revocation list."
            )
        };
        let fail = |error: std::io::Error| Text::verbatim(error.to_string());
        if std::fs::metadata(path).map_err(fail)?.len() > MAX_FILE_BYTES {
            return Err(text!(
                "файл больше {MAX_FILE_BYTES} байт.",
                "the file is larger than {MAX_FILE_BYTES} bytes."
            ));
        }
        let blocks = der::unwrap(&zeroize::Zeroizing::new(std::fs::read(path).map_err(fail)?));
        for (_, der) in blocks.iter().filter(|(label, _)| !label.ends_with("KEY")) {
            match Certificate::from_der(der).map(|one| vec![one]).or_else(|| cms::certificates(der)) {
                Some(found) => self.certificates.extend(found),
                None => self.lists.push(RevocationList::from_der(der).ok_or_else(unreadable)?),
            }
        }
        if blocks.is_empty() { Err(unreadable()) } else { Ok(()) }
    }

    /// Of several certificates for the issuer's key, the folder's come first, and of those one that is in date.
    fn issuer<'a>(&'a self, chain: &[&Certificate], others: &'a [Certificate]) -> Option<&'a Certificate> {
        let issued = &chain.last()?.issued;
        let fits = |each: &&Certificate| {
            issued.names(&each.subject, each.key_id.as_ref())
                && chain.iter().all(|link| link.der != each.der)
                && issued.is_signed_by(each)
        };
        let is_root = chain.last().is_some_and(|last| {
            issued.names(&last.subject, last.key_id.as_ref()) && issued.is_signed_by(last)
        });
        let best = |among: &'a [Certificate]| {
            among.iter().filter(fits).min_by_key(|each| each.out_of_date(self.at).is_some())
        };
        if is_root { None } else { best(&self.certificates).or_else(|| best(others)) }
    }

    /// RFC 5280, section 6.1.4. The signer is at depth 0.
    fn check_link(&self, link: &Certificate, depth: usize) -> Result<(), Distrust> {
        let name = &link.identity.name;
        if let Some(oid) = &link.unknown_critical {
            return Err((
                "critical-extension",
                text!(
                    "В сертификате «{name}» есть неизвестное критическое расширение {oid}.",
                    "The certificate \"{name}\" has the unknown critical extension {oid}."
                ),
            ));
        }
        if depth > 0 && link.may.issue.is_none_or(|below| (below as usize) < depth - 1) {
            return Err((
                "not-an-authority",
                text!(
                    "Сертификат «{name}» не даёт права выдавать сертификаты или исчерпана допустимая длина цепочки.",
                    "The certificate \"{name}\" may not issue certificates, or not a chain this long."
                ),
            ));
        }
        link.out_of_date(self.at).filter(|_| depth > 0).map_or(Ok(()), Err)
    }

    /// Says whether a full, current list vouches for the certificate.
    fn check_revocation(&self, link: &Certificate, issuer: Option<&Certificate>) -> Result<bool, Distrust> {
        let name = &link.identity.name;
        let authority = &link.identity.issuer;
        let lists: Vec<_> = self
            .lists
            .iter()
            .filter(|list| list.issued.names(&link.issued.name, link.issued.key_id.as_ref()))
            .collect();
        if issuer.is_some_and(|issuer| {
            lists.iter().any(|list| !issuer.may.revoke || !list.issued.is_signed_by(issuer))
        }) {
            return Err((
                BAD_LIST,
                text!(
                    "Список отзыва от имени «{authority}» не подписан ключом, который вправе это делать.",
                    "A revocation list in the name of \"{authority}\" is not signed by a key that may do so."
                ),
            ));
        }
        if let Some(when) =
            lists.iter().filter_map(|list| list.revoked.get(&link.serial)).find(|&&when| when <= self.at)
        {
            let when = moment(*when);
            return Err((
                "revoked",
                text!(
                    "Сертификат «{name}» отозван {when}.",
                    "The certificate \"{name}\" was revoked at {when}."
                ),
            ));
        }
        match last_end(lists.into_iter()) {
            Some(end) if end < self.at => Err((STALE_LIST, self.ran_out(authority, end))),
            end => Ok(end.is_some()),
        }
    }

    fn ran_out(&self, authority: &str, end: DateTime<Utc>) -> Text {
        let end = moment(end);
        let now = moment(self.at);
        text!(
            "Список отзыва от «{authority}» действовал до {end}, а время проверки — {now}. Загрузите новый.",
            "The revocation list from \"{authority}\" ran out at {end}, and the time of the check is {now}. Fetch a new one."
        )
    }
}

/// When the last of the full lists runs out. `None` if no list is full.
fn last_end<'a>(lists: impl Iterator<Item = &'a RevocationList>) -> Option<DateTime<Utc>> {
    let full = lists.filter(|list| list.is_complete);
    full.map(|list| list.next_update.unwrap_or(DateTime::<Utc>::MAX_UTC)).max()
}
