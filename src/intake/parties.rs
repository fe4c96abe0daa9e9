//! Finding a document's parties in the directories, by ИНН and КПП.

use super::directories::{self, Partner};
use super::document::{EntryRef, Header, Party, Warning};
use super::org_tree::OrgTree;
use crate::exchange::Refusal;
use crate::store::{Db, StoreResult};
use smev_formats::text::{Text, clip, text};

/// Fails with a conflict if the buyer or the seller is not found. An unknown shipper or consignee gives a warning.
pub fn match_all(db: &mut Db, org_tree: &OrgTree, header: &mut Header) -> Result<(), Refusal> {
    let among_own = text!("среди своих организаций", "among the organisations");
    let anywhere = text!("среди партнёров и своих организаций", "among the partners and the organisations");
    if !match_own(org_tree, &mut header.buyer) {
        return Err(Refusal::Conflict(unknown(text!("Покупателя", "The buyer"), &header.buyer, &among_own)));
    }
    if !match_any(db, org_tree, &mut header.seller)? {
        return Err(Refusal::Conflict(unknown(text!("Продавца", "The seller"), &header.seller, &anywhere)));
    }
    header.warnings.retain(|warning| warning.code != "unknown_party");
    if let Some(shipper) = &mut header.shipper
        && !match_any(db, org_tree, shipper)?
    {
        let message = unknown(text!("Грузоотправителя", "The shipper"), shipper, &anywhere);
        header.warnings.push(Warning::new("unknown_party", message));
    }
    if let Some(consignee) = &mut header.consignee
        && !match_own(org_tree, consignee)
    {
        let message = unknown(text!("Грузополучателя", "The consignee"), consignee, &among_own);
        header.warnings.push(Warning::new("unknown_party", message));
    }
    Ok(())
}

fn match_own(org_tree: &OrgTree, party: &mut Party) -> bool {
    let exact = org_tree.all.iter().filter(|each| is_exact(party, &each.inn, &each.kpp));
    let found = exact.min_by_key(|each| (each.closed, each.parent.is_some()));
    party.matched = found.map(|each| EntryRef { code: each.code.clone(), name: each.name.clone() });
    party.own = found.is_some();
    party.own
}

/// Failing an exact match, the first partner with the ИНН that is not a branch will do.
fn match_any(db: &mut Db, org_tree: &OrgTree, party: &mut Party) -> StoreResult<bool> {
    if match_own(org_tree, party) {
        return Ok(true);
    }
    let inn = Vec::from_iter(party.inn.clone());
    let partners = directories::with_keys::<Partner>(db, &inn)?.into_iter().filter(|each| !each.unavailable);
    let rank = |each: &Partner| (!is_exact(party, &each.inn, &each.kpp), each.parent.is_some());
    let found = partners.filter(|each| rank(each) != (true, true)).min_by_key(rank);
    party.matched = found.map(|Partner { code, name, .. }| EntryRef { code, name });
    Ok(party.matched.is_some())
}

/// A person's ИНН, of 12 digits, is enough by itself.
fn is_exact(party: &Party, inn: &Option<String>, kpp: &Option<String>) -> bool {
    party.inn.as_ref().is_some_and(|own| inn.as_ref() == Some(own) && (own.len() == 12 || party.kpp == *kpp))
}

fn unknown(role: Text, party: &Party, place: &Text) -> Text {
    let inn = clip(party.inn.as_deref().unwrap_or("—"), 20);
    let kpp = clip(party.kpp.as_deref().unwrap_or("—"), 20);
    let name = clip(&party.name, 100);
    text!(
        "{} {name} (ИНН {inn}, КПП {kpp}) нет {}.",
        "{} {name} (ИНН {inn}, КПП {kpp}) is not {}.",
        role,
        place
    )
}
