//! A УПД's header: everything but the goods rows.

use chrono::NaiveDate;

use super::party::{Regions, party};
use super::{ReadError, below, children, free_field, number, tax, value};
use crate::intake::document::{Header, NumberAndDate, Sums};
use smev_formats::schema::name_pieces;
use smev_formats::schema::simple::parse_date;
use smev_formats::text::text;
use smev_formats::xml::Element;

/// The format's limit for ИдФайл.
const MAX_ID_LENGTH: usize = 255;

pub fn read(root: &Element, regions: &Regions) -> Result<Header, ReadError> {
    let lacks =
        |what: &str| ReadError::Faulty(text!("В документе нет {what}.", "The document has no {what}."));
    let file_id = value(root, &["@ИдФайл"]).ok_or_else(|| lacks("ИдФайл"))?;
    if file_id.chars().count() > MAX_ID_LENGTH {
        return Err(ReadError::Faulty(text!(
            "ИдФайл длиннее {MAX_ID_LENGTH} знаков.",
            "ИдФайл is longer than {MAX_ID_LENGTH} characters."
        )));
    }
    let invoice = below(root, "Документ/СвСчФакт").ok_or_else(|| lacks("СвСчФакт"))?;
    let only = |name: &'static str| match children(Some(invoice), name).collect::<Vec<_>>()[..] {
        [one] => Ok(party(one, regions)),
        [] => Err(lacks(name)),
        _ => Err(ReadError::Faulty(text!(
            "В документе несколько элементов {name}, а УПД с несколькими продавцами или покупателями не поддерживаются.",
            "The document has several {name}, and a УПД with several sellers or buyers is not supported."
        ))),
    };
    let seller = only("СвПрод")?;
    let buyer = only("СвПокуп")?;
    let shipper = match below(invoice, "ГрузОт/ОнЖе") {
        Some(_) => Some(seller.clone()),
        None => below(invoice, "ГрузОт/ГрузОтпр").map(|shipper| party(shipper, regions)),
    };
    let fields = || children(invoice.child("ИнфПолФХЖ1"), "ТекстИнф");
    let pair =
        |field: &Element| Some(format!("{}={}", value(field, &["@Идентиф"])?, value(field, &["@Значен"])?));
    let number_and_date = |number: &[&str], date: &[&str]| NumberAndDate {
        number: value(invoice, number),
        date: value(invoice, date).map(iso),
    };
    let name = FileName::of(&file_id);
    let due = below(root, "Документ/ТаблСчФакт/ВсегоОпл");
    let total = |paths: &[&str]| due.map_or(Ok(None), |due| number(due, paths));
    Ok(Header {
        number: name.guid.unwrap_or(&file_id).to_owned(),
        date: name.date.map(|date| date.to_string()),
        version: value(root, &["@ВерсФорм"]).unwrap_or_default(),
        sender_id: value(root, &["СвУчДокОбор/@ИдОтпр"]).or(name.sender.map(str::to_owned)),
        recipient_id: value(root, &["СвУчДокОбор/@ИдПол"]).or(name.recipient.map(str::to_owned)),
        made_date: value(root, &["Документ/@ДатаИнфПр"]).map(iso),
        made_time: value(root, &["Документ/@ВремИнфПр"]).map(|time| time.replace('.', ":")),
        function: value(root, &["Документ/@Функция"]),
        invoice: number_and_date(&["@НомерДок", "@НомерСчФ"], &["@ДатаДок", "@ДатаСчФ"]),
        correction: number_and_date(
            &["ИспрДок/@НомИспр", "ИспрСчФ/@НомИспрСчФ"],
            &["ИспрДок/@ДатаИспр", "ИспрСчФ/@ДатаИспрСчФ"],
        ),
        waybill: NumberAndDate {
            number: free_field(fields(), "номер_накладной"),
            date: free_field(fields(), "дата_накладной").map(iso),
        },
        details: fields().filter_map(pair).collect::<Vec<_>>().join(", "),
        currency: value(invoice, &["ДенИзм/@КодОКВ", "@КодОКВ"]),
        consignee: invoice.child("ГрузПолуч").map(|consignee| party(consignee, regions)),
        totals: Sums {
            net: total(&["@СтТовБезНДСВсего"])?,
            tax: tax(due.and_then(|due| due.child("СумНалВсего")))?,
            gross: total(&["@СтТовУчНалВсего"])?,
        },
        quantity: total(&["@КолНеттоВс", "КолНеттоВс"])?,
        accepted: true,
        file_id: file_id.clone(),
        seller,
        shipper,
        buyer,
        ..Header::default()
    })
}

/// `ON_NSCHFDOPPR_recipient_sender_YYYYMMDD_GUID`, and in 5.03 flags after it.
#[derive(Default)]
struct FileName<'n> {
    recipient: Option<&'n str>,
    sender: Option<&'n str>,
    date: Option<NaiveDate>,
    guid: Option<&'n str>,
}

impl<'n> FileName<'n> {
    fn of(file_id: &'n str) -> Self {
        let parts: Vec<&str> = name_pieces(file_id);
        let date_in =
            |part: &str| if part.len() == 8 { NaiveDate::parse_from_str(part, "%Y%m%d").ok() } else { None };
        let Some((index, date)) = (4..parts.len()).find_map(|index| Some((index, date_in(parts[index])?)))
        else {
            return Self::default();
        };
        // Where an id has any other underscore than that of ИНН_КПП, there is no telling which it belongs to.
        let id = |place: usize| (index == 4).then(|| parts[place]);
        Self { recipient: id(2), sender: id(3), date: Some(date), guid: parts.get(index + 1).copied() }
    }
}

/// A text that is no date is kept as it is.
fn iso(text: String) -> String {
    let day = text.split(' ').next().and_then(parse_date);
    day.map_or(text, |day| day.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_date_is_read_from_a_field_and_from_a_file_name() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..500 {
            let day = NaiveDate::from_yo_opt(random.i32(2000..2100), random.u32(1..=365)).unwrap();
            assert_eq!(iso(day.format("%d.%m.%Y 10:00").to_string()), day.to_string());
            let file_id = format!("ON_NSCHFDOPPR_2ZZ-to_2ZZ-from_{}_guid_0_1", day.format("%Y%m%d"));
            let name = FileName::of(&file_id);
            assert_eq!(name.date, Some(day));
            assert_eq!([name.recipient, name.sender, name.guid], ["2ZZ-to", "2ZZ-from", "guid"].map(Some));
        }
        assert_eq!(iso("31.02.2026".to_owned()), "31.02.2026");
    }
}
