//! Why a signature failed. Each usual mistake is undone in turn, and the one that makes it hold is named.

use std::sync::Arc;

use super::signature::Signature;
use crate::crypto::algorithm::Algorithm;
use crate::crypto::canonical::canonical;
use crate::crypto::key::PublicKey;
use crate::crypto::transform::{Variant, transform, transform_as};
use crate::crypto::{Cause, Problem, Step};
use crate::soap::XOP_NS;
use smev_formats::text::{Text, text};
use smev_formats::xml::{Part, Verbatim, is_blank};

pub fn in_mtom_part() -> Text {
    text!(
        "Часть подписанного вынесена в раздел MTOM: замените xop:Include его содержимым в Base64.",
        "Some of what is signed was moved to an MTOM part: replace xop:Include with that part in Base64."
    )
}

pub fn digest(target: &Verbatim, algorithm: Algorithm, computed: &[u8], stated: &[u8]) -> Problem {
    let fits = |variant: Variant| {
        transform_as(variant, target).is_ok_and(|bytes| algorithm.digest(&bytes) == stated)
    };
    let likely = if target.holds(&|element| element.is(XOP_NS, "Include")) {
        Cause::Mtom.problem(in_mtom_part())
    } else if computed.iter().rev().eq(stated) {
        Cause::ByteOrder
            .problem(text!(
                "Байты DigestValue записаны в обратном порядке.",
                "The bytes of DigestValue are reversed."
            ))
            .at(Step::Digest)
    } else if fits(Variant::Trimming) {
        Cause::PaddedText.problem(text!(
            "Он совпадает без пробелов по краям значений: конверт отформатировали после подписания, или подписант их обрезал.",
            "It matches without the blanks around values: the envelope was indented after signing, or the signer trimmed them."
        ))
    } else if fits(Variant::Jdk) {
        Cause::Escaping.problem(text!(
            "Подписант экранировал >, табуляцию или переводы строк так, как StAX из JDK. Официальный клиент использует Woodstox.",
            "The signer escaped >, tabs or line breaks as the JDK's StAX writer does. The official client uses Woodstox."
        ))
    } else if algorithm.digest(&canonical(target, "")) == stated {
        Cause::NoTransform.problem(text!(
            "Подписант указал преобразование СМЭВ, но не выполнил его.",
            "The signer listed the SMEV transform and did not apply it."
        ))
    } else {
        Cause::Changed.problem(text!(
            "Элемент изменили после подписания, или у подписанта другое преобразование. Сравните его байты с хешируемыми (smev verify --print hashed).",
            "The element was changed after signing, or the signer's transform differs. Compare its bytes with the hashed ones (smev verify --print hashed)."
        ))
    };
    likely.after(text!(
        "Хеш подписанного элемента не совпадает.",
        "The digest of the signed element does not match."
    ))
}

pub fn value(signature: &Signature<'_>, key: &PublicKey, digest_matches: bool) -> Problem {
    let holds = |info: &Verbatim| key.verifies(&canonical(info, signature.inclusive), &signature.value);
    let mut compact = signature.signed_info.clone();
    compact.walk_mut(&mut |element| {
        element.content.retain(|part| !matches!(part, Part::Text(text) if is_blank(text)))
    });
    let with_prefix = |prefix: &&str| {
        let mut renamed = compact.clone();
        renamed.walk_mut(&mut |element| Arc::make_mut(&mut element.name).prefix = (*prefix).into());
        holds(&renamed)
    };
    let likely = if holds(&compact) {
        Cause::Indented.problem(text!(
            "Подпись сломали пробелы внутри SignedInfo: конверт отформатировали после подписания. Отправляйте его в точности таким, каким он подписан.",
            "Blanks inside SignedInfo broke the signature: the envelope was indented after signing. Send it exactly as it was signed."
        ))
    } else if let Some(prefix) = ["ds", "", "dsig"].into_iter().find(with_prefix) {
        Cause::Prefix.problem(text!(
            "SignedInfo подписан с префиксом «{prefix}», а потом конверт записали заново с другим. Отправляйте его в точности таким, каким он подписан.",
            "SignedInfo was signed with the prefix \"{prefix}\", and the envelope was then written again with another. Send it exactly as it was signed."
        ))
    } else if transform(signature.signed_info).is_ok_and(|bytes| key.verifies(&bytes, &signature.value)) {
        Cause::TransformedSignedInfo.problem(text!(
            "Подписант применил к SignedInfo преобразование СМЭВ, а нужна только каноникализация.",
            "The signer put SignedInfo through the SMEV transform, and it takes canonicalization alone."
        ))
    } else {
        Cause::Mismatch.problem(text!(
            "Значение подписи не подходит к сертификату: подписали другим ключом, или SignedInfo либо само значение изменены.",
            "The signature's value does not fit the certificate: another key signed, or SignedInfo or the value was changed."
        ))
    };
    if digest_matches {
        likely.after(text!("Хеш совпадает.", "The digest matches."))
    } else {
        likely
    }
}
