//! Finding a document's parties in the directories, by ИНН and КПП.

use super::directories::{self, Partner};
use super::document::{Header, Named, Party, Warning};
use super::structure::Structure;
use crate::store::{Db, StoreError};
use smev_formats::text::{Text, clip, text};

/// The buyer and the seller must be found, and the error says which was not. The other two need not be.
pub fn match_all(
    db: &mut Db,
    structure: &Structure,
    header: &mut Header,
) -> Result<Result<(), Text>, StoreError> {
    let among_own = text!("среди своих организаций", "among the organisations");
    let anywhere = text!("среди партнёров и своих организаций", "among the partners and the organisations");
    if !match_own(structure, &mut header.buyer) {
        return Ok(Err(unknown(text!("Покупателя", "The buyer"), &header.buyer, &among_own)));
    }
    if !match_any(db, structure, &mut header.seller)? {
        return Ok(Err(unknown(text!("Продавца", "The seller"), &header.seller, &anywhere)));
    }
    header.warnings.retain(|warning| warning.code != "unknown_party");
    if let Some(shipper) = &mut header.shipper
        && !match_any(db, structure, shipper)?
    {
        header.warnings.push(Warning::new(
            "unknown_party",
            unknown(text!("Грузоотправителя", "The shipper"), shipper, &anywhere),
        ));
    }
    if let Some(consignee) = &mut header.consignee
        && !match_own(structure, consignee)
    {
        header.warnings.push(Warning::new(
            "unknown_party",
            unknown(text!("Грузополучателя", "The consignee"), consignee, &among_own),
        ));
    }
    Ok(Ok(()))
}

fn match_own(structure: &Structure, party: &mut Party) -> bool {
    let exact = structure.all().iter().filter(|each| is_exact(party, &each.inn, &each.kpp));
    let found = exact.min_by_key(|each| (each.closed, each.parent.is_some()));
    party.matched = found.map(|each| Named { code: each.code.clone(), name: each.name.clone() });
    party.own = found.is_some();
    party.own
}

/// Failing an exact match, the first partner with the ИНН that is not a branch will do.
fn match_any(db: &mut Db, structure: &Structure, party: &mut Party) -> Result<bool, StoreError> {
    if match_own(structure, party) {
        return Ok(true);
    }
    let inn = Vec::from_iter(party.inn.clone());
    let partners = directories::with_keys::<Partner>(db, &inn)?.into_iter().filter(|each| !each.unavailable);
    let rank = |each: &Partner| (!is_exact(party, &each.inn, &each.kpp), each.parent.is_some());
    let found = partners.filter(|each| rank(each) != (true, true)).min_by_key(rank);
    party.matched = found.map(|Partner { code, name, .. }| Named { code, name });
    Ok(party.matched.is_some())
}

/// A person's ИНН, of 12 digits, is enough by itself.
fn is_exact(party: &Party, inn: &Option<String>, kpp: &Option<String>) -> bool {
    party.inn.as_ref().is_some_and(|own| inn.as_ref() == Some(own) && (own.len() == 12 || party.kpp == *kpp))
}

fn unknown(role: Text, party: &Party, place: &Text) -> Text {
    let [inn, kpp] = [&party.inn, &party.kpp].map(|number| clip(number.as_deref().unwrap_or("—"), 20));
    let name = clip(&party.name, 100);
    text!(
        "{} {name} (ИНН {inn}, КПП {kpp}) нет {}.",
        "{} {name} (ИНН {inn}, КПП {kpp}) is not {}.",
        role,
        place
    )
}
