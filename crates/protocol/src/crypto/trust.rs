//! The trust store: a folder of pinned certificates, authorities and revocation lists.

use std::path::Path;

use chrono::{DateTime, Utc};

use super::certificate::format_time;
use super::revocation::RevocationList;
use super::{Cause, Certificate, CryptoError, Problem, Step, der, pkcs7};
use smev_formats::text::{Text, text};

const EXTENSIONS: [&str; 7] = ["pem", "cer", "crt", "der", "crl", "p7b", "p7c"];
const MAX_CHAIN: usize = 8;
const MAX_FILE_BYTES: u64 = 256 << 20;

pub struct Trust {
    certificates: Vec<Certificate>,
    lists: Vec<RevocationList>,
    /// The moment at which everything must be valid.
    pub at: DateTime<Utc>,
}

impl Trust {
    /// Reads a folder or one file. An unreadable file is an error, since it might be a list that revokes someone.
    pub fn open(path: &Path, at: DateTime<Utc>) -> Result<Self, CryptoError> {
        let mut trust = Self { certificates: Vec::new(), lists: Vec::new(), at };
        for entry in walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name() {
            let entry = entry.map_err(|error| CryptoError(Text::verbatim(error.to_string())))?;
            let extension = entry.path().extension().unwrap_or_default().to_ascii_lowercase();
            if entry.file_type().is_file()
                && (entry.depth() == 0 || EXTENSIONS.iter().any(|known| extension == *known))
            {
                let name = entry.path().display();
                trust
                    .add(entry.path())
                    .map_err(|error| CryptoError(text!("{name}: {}", "{name}: {}", error)))?;
            }
        }
        if trust.certificates.is_empty() {
            let name = path.display();
            return Err(CryptoError(text!(
                "В {name} нет сертификатов.",
                "There is no certificate in {name}."
            )));
        }
        Ok(trust)
    }

    /// Whether this very certificate is trusted. No chain is followed.
    pub fn contains(&self, certificate: &Certificate) -> bool {
        self.certificates.iter().any(|known| known.der == certificate.der)
    }

    pub fn certificates(&self) -> &[Certificate] {
        &self.certificates
    }

    /// Why a signer's certificate would not be trusted, if it came with no others.
    pub fn fault_of(&self, signer: &Certificate) -> Option<Text> {
        signer.check_can_sign(self.at).and_then(|()| self.check_chain(signer, &[])).err().map(Text::from)
    }

    /// A warning for each trusted authority whose newest full revocation list has run out.
    pub fn stale_lists(&self) -> Vec<Text> {
        let mut faults = Vec::new();
        for authority in &self.certificates {
            let own = self.lists.iter().filter(|list| list.issuer.names(authority));
            if let Some(end) = latest_next_update(own).filter(|end| *end < self.at) {
                faults.push(self.ran_out(&authority.identity.name, end));
            }
        }
        faults
    }

    /// `others` came with the signature: they may link the chain but not end it. Gives a note if revocation was not checked.
    pub(super) fn check_chain(
        &self,
        signer: &Certificate,
        others: &[Certificate],
    ) -> Result<Option<Text>, Problem> {
        let mut chain = vec![signer];
        while chain.len() < MAX_CHAIN
            && let Some(issuer) = self.issuer(&chain, others)
        {
            chain.push(issuer);
        }
        let Some(top) = chain.iter().rposition(|link| self.contains(link)) else {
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
            return Err(Cause::Untrusted.problem(reason));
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

    fn add(&mut self, path: &Path) -> Result<(), CryptoError> {
        let unreadable = || {
            CryptoError(text!(
                "это не сертификат и не список отзыва.",
                "it is neither a certificate nor a revocation list."
            ))
        };
        if std::fs::metadata(path)?.len() > MAX_FILE_BYTES {
            return Err(CryptoError(text!(
                "файл больше {MAX_FILE_BYTES} байт.",
                "the file is larger than {MAX_FILE_BYTES} bytes."
            )));
        }
        let blocks = der::read_file(&zeroize::Zeroizing::new(std::fs::read(path)?));
        for (_, der) in blocks.iter().filter(|(label, _)| !label.ends_with("KEY")) {
            match Certificate::from_der(der)
                .map(|one| vec![one])
                .or_else(|| pkcs7::signed_data(der).map(|data| pkcs7::certificates(data).collect()))
            {
                Some(found) => self.certificates.extend(found),
                None => self.lists.push(RevocationList::from_der(der).ok_or_else(unreadable)?),
            }
        }
        if blocks.is_empty() { Err(unreadable()) } else { Ok(()) }
    }

    /// The issuer of the chain's last link. Trusted certificates are preferred, and then those that are in date.
    fn issuer<'a>(&'a self, chain: &[&Certificate], others: &'a [Certificate]) -> Option<&'a Certificate> {
        let last = chain.last()?;
        let issued_last = |each: &Certificate| last.issuer.names(each) && last.issuer.is_signed_by(each);
        if issued_last(last) {
            return None;
        }
        let best = |among: &'a [Certificate]| {
            let new = among.iter().filter(|each| chain.iter().all(|link| link.der != each.der));
            new.filter(|each| issued_last(each)).min_by_key(|each| each.check_dates(self.at).is_err())
        };
        best(&self.certificates).or_else(|| best(others))
    }

    /// RFC 5280, section 6.1.4. The signer is at depth 0.
    fn check_link(&self, link: &Certificate, depth: usize) -> Result<(), Problem> {
        let name = &link.identity.name;
        if let Some(oid) = &link.unknown_critical {
            return Err(Cause::CriticalExtension.problem(text!(
                "В сертификате «{name}» есть неизвестное критическое расширение {oid}.",
                "The certificate \"{name}\" has the unknown critical extension {oid}."
            )));
        }
        if depth > 0 && link.max_path_length.is_none_or(|below| (below as usize) < depth - 1) {
            return Err(Cause::NotAnAuthority.problem(text!(
                "Сертификат «{name}» не даёт права выдавать сертификаты или исчерпана допустимая длина цепочки.",
                "The certificate \"{name}\" may not issue certificates, or not a chain this long."
            )));
        }
        // The signer's own dates belong to the certificate step.
        if depth > 0 { link.check_dates(self.at).map_err(|problem| problem.at(Step::Trust)) } else { Ok(()) }
    }

    /// Says whether a full, current list vouches for the certificate.
    fn check_revocation(&self, link: &Certificate, issuer: Option<&Certificate>) -> Result<bool, Problem> {
        let name = &link.identity.name;
        let authority = &link.identity.issuer;
        let lists: Vec<_> = self.lists.iter().filter(|list| list.issuer.is_same(&link.issuer)).collect();
        if issuer.is_some_and(|issuer| {
            lists.iter().any(|list| !issuer.may_sign_crl || !list.issuer.is_signed_by(issuer))
        }) {
            return Err(Cause::BadCrl.problem(text!(
                "Список отзыва от имени «{authority}» не подписан ключом, который вправе это делать.",
                "A revocation list in the name of \"{authority}\" is not signed by a key that may do so."
            )));
        }
        if let Some(when) =
            lists.iter().filter_map(|list| list.revoked.get(&link.serial)).find(|&&when| when <= self.at)
        {
            let when = format_time(*when);
            return Err(Cause::Revoked.problem(text!(
                "Сертификат «{name}» отозван {when}.",
                "The certificate \"{name}\" was revoked at {when}."
            )));
        }
        match latest_next_update(lists.into_iter()) {
            Some(end) if end < self.at => Err(Cause::StaleCrl.problem(self.ran_out(authority, end))),
            end => Ok(end.is_some()),
        }
    }

    fn ran_out(&self, authority: &str, end: DateTime<Utc>) -> Text {
        let end = format_time(end);
        let now = format_time(self.at);
        text!(
            "Список отзыва от «{authority}» действовал до {end}, а время проверки — {now}. Загрузите новый.",
            "The revocation list from \"{authority}\" ran out at {end}, and the time of the check is {now}. Fetch a new one."
        )
    }
}

/// When the last of the full lists runs out. `None` if no list is full.
fn latest_next_update<'a>(lists: impl Iterator<Item = &'a RevocationList>) -> Option<DateTime<Utc>> {
    let full = lists.filter(|list| list.is_complete);
    full.map(|list| list.next_update.unwrap_or(DateTime::<Utc>::MAX_UTC)).max()
}
