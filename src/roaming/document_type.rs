//! ТипДокумента: the types of documents that the specification names, and how they answer one another.

const PLAIN: &str = "Неформализованный";
pub const NOTICE: &str = "ИзвещениеОПолучении";
pub const CLARIFICATION: &str = "УведомлениеОбУточнении";
pub const REFUSAL: &str = "ОтказПодписи";
pub const PROPOSAL: &str = "ПредложениеОбАннулировании";

/// The start of ИдФайл, Функция if it matters, and the type. The types of the works act and the freight order are inferred.
const TYPES: [(&str, &str, &str); 8] = [
    ("ON_NSCHFDOPPR", "СЧФ", "СЧФ"),
    ("ON_NSCHFDOPPR", "СЧФДОП", "СЧФДОППродавец"),
    ("ON_NSCHFDOPPR", "ДОП", "ДОППродавец"),
    ("ON_NKORSCHFDOPPR", "КСЧФ", "КорСЧФ"),
    ("ON_NKORSCHFDOPPR", "КСЧФДИС", "КорСЧФДИСПродавец"),
    ("ON_NKORSCHFDOPPR", "ДИС", "КорДИСПродавец"),
    ("ON_AKTREZRABP", "", "АктТитулИсполнителя"),
    ("ON_ZAKZVGO", "", "Заказ"),
];
/// A word in the type of a first title, and the word that replaces it in the type of the second title.
const TITLES: [(&str, &str); 5] = [
    ("Торг2ТитулПокупателя", "Торг2ТитулДополнительныхСведенийПоРезультатамПриемки"),
    ("Продавец", "Покупатель"),
    ("Продавца", "Покупателя"),
    ("Исполнитель", "Заказчик"),
    ("Исполнителя", "Заказчика"),
];

/// The type of a tax-format file with this ИдФайл and Функция. Any other file is an unformalised document.
pub fn of_file(file_id: &str, function: &str) -> &'static str {
    let known = TYPES
        .iter()
        .find(|(prefix, only, _)| file_id.starts_with(prefix) && (only.is_empty() || *only == function));
    known.map_or(PLAIN, |(.., name)| name)
}

/// The type of the title that answers a document of this type.
pub fn second_title(name: &str) -> Option<String> {
    TITLES.iter().find(|(first, _)| name.contains(first)).map(|(first, second)| name.replace(first, second))
}

pub fn is_second_title(name: &str) -> bool {
    second_title(name).is_none() && TITLES.iter().any(|(_, second)| name.contains(second))
}

/// The type without the ending that says whether the document is a waybill or an act (section 7.2.2).
pub fn family(name: &str) -> &str {
    name.strip_suffix("Накладная").or(name.strip_suffix("Акт")).unwrap_or(name)
}

/// Sections 4.1.1 and 7.2.1: the recipient may ask to clarify an invoice whatever else has been done with it.
pub fn is_invoice(name: &str) -> bool {
    ["СФ", "СЧФ", "ДОП", "Кор"].iter().any(|start| name.starts_with(start))
}
