//! A УПД written from the order's tables, in either version. Everybody in it is fictitious.

use crate::support::*;

pub const HQ: (&str, &str) = ("9700188604", "980001001");
pub const BRANCH: (&str, &str) = ("9700188604", "980002002");
pub const SISTER: (&str, &str) = ("9800001401", "970001001");
pub const SUPPLIER: (&str, &str) = ("9700951819", "970001001");
pub const TRADER: (&str, &str) = ("960067051717", "");
pub const STRANGER: (&str, &str) = ("9600297896", "960001001");

#[derive(Clone)]
pub struct Upd {
    pub number: usize,
    pub is_old: bool,
    /// 0 for an original.
    pub revision: usize,
    /// With a transfer of the goods, which a buyer's title answers. Only in version 5.03.
    pub is_transfer: bool,
    pub currency: &'static str,
    pub sender: &'static str,
    pub recipient: &'static str,
    pub sellers: Vec<(&'static str, &'static str)>,
    pub shippers: Vec<(&'static str, &'static str)>,
    pub consignees: Vec<(&'static str, &'static str)>,
    pub buyers: Vec<(&'static str, &'static str)>,
    pub rows: Vec<Row>,
}

/// Each piece costs 100.00 and 20.00 of VAT.
#[derive(Clone, Default)]
pub struct Row {
    name: String,
    quantity: usize,
    /// Its code and its name.
    unit: (&'static str, &'static str),
    attributes: String,
    marks: String,
    fields: String,
    customs: Vec<(&'static str, &'static str)>,
}

pub fn row(name: &str, quantity: usize) -> Row {
    Row { name: name.to_owned(), quantity, unit: ("796", "шт"), ..Row::default() }
}

/// Its invoice has the same number, and is of 14 September 2026.
pub fn upd(number: usize, rows: impl Into<Vec<Row>>) -> Upd {
    let sellers = vec![SUPPLIER];
    let buyers = vec![HQ];
    let rows = rows.into();
    Upd {
        number,
        is_old: false,
        revision: 2,
        is_transfer: false,
        currency: "643",
        sender: "2ZZ-seller",
        recipient: "2ZZ-buyer",
        sellers,
        shippers: vec![],
        consignees: vec![],
        buyers,
        rows,
    }
}

impl Row {
    pub fn with(self, attributes: &str) -> Self {
        Self { attributes: attributes.to_owned(), ..self }
    }

    pub fn in_packs(self) -> Self {
        Self { unit: ("778", "упак"), ..self }
    }

    pub fn field(self, name: &str, value: &str) -> Self {
        Self {
            fields: format!("{}<ИнфПолФХЖ2 Идентиф='{name}' Значен='{value}'/>", self.fields), ..self
        }
    }

    pub fn codes(self, element: &str, codes: &[impl AsRef<str>]) -> Self {
        self.case("", element, codes)
    }

    pub fn case(self, case: &str, element: &str, codes: &[impl AsRef<str>]) -> Self {
        let case =
            if case.is_empty() { String::new() } else { format!(" ИдентТрансУпак='{case}'") };
        let codes: String = codes
            .iter()
            .map(|code| format!("<{element}>{}</{element}>", quick_xml::escape::escape(code.as_ref())))
            .collect();
        Self {
            marks: format!("{}<НомСредИдентТов{case}>{codes}</НомСредИдентТов>", self.marks), ..self
        }
    }

    pub fn customs(self, customs: &[(&'static str, &'static str)]) -> Self {
        Self { customs: customs.to_vec(), ..self }
    }

    fn xml(&self, place: usize, is_old: bool) -> String {
        let Self { name, quantity, attributes, marks, fields, .. } = self;
        let (unit_code, unit_name) = self.unit;
        let named = format!("НаимЕдИзм='{unit_name}'");
        let (declaration, unit, old_unit) =
            if is_old { ("ТД", "", &*named) } else { ("ДТ", &*named, "") };
        let customs = self.customs.iter().map(|(country, number)| {
            format!("<Св{declaration} КодПроисх='{country}' Номер{declaration}='{number}'/>")
        });
        let customs = customs.collect::<String>();
        let more = format!("<ДопСведТов {old_unit} {attributes}>{marks}</ДопСведТов>");
        let taxes = format!(
            "<Акциз><БезАкциз>без акциза</БезАкциз></Акциз><СумНал><СумНал>{}.00</СумНал></СумНал>",
            quantity * 20
        );
        let inside = if is_old { taxes + &customs + &more } else { customs + &more + &taxes };
        format!(
            "<СведТов НомСтр='{place}' НаимТов='{name}' ОКЕИ_Тов='{unit_code}' {unit} КолТов='{quantity}' ЦенаТов='100.00' СтТовБезНДС='{}.00' \
             НалСт='20%' СтТовУчНал='{}.00'>{inside}{fields}</СведТов>\n",
            quantity * 100,
            quantity * 120
        )
    }
}

impl Upd {
    pub fn id(&self) -> String {
        let is_marked = self.rows.iter().any(|row| !row.marks.is_empty());
        format!(
            "ON_NSCHFDOPPR_{}_{}_20260915_{}{}",
            self.recipient,
            self.sender,
            guid(if self.revision == 2 { self.number } else { self.number + 1000 * (self.revision + 1) }),
            if self.is_old {
                ""
            } else if self.is_transfer && is_marked {
                "_0_1_0_0_0_00"
            } else {
                "_0_0_0_0_0_00"
            }
        )
    }

    pub fn name(&self) -> String {
        self.id() + ".xml"
    }

    pub fn bytes(&self) -> Vec<u8> {
        cp1251(&self.xml())
    }

    pub fn xml(&self) -> String {
        let id = self.id();
        let number = self.number;
        let recipient = self.recipient;
        let all = |element: &str, parties: &[(&str, &str)]| {
            parties.iter().map(|each| self.party(element, *each)).collect::<Vec<_>>()
        };
        let shippers: String =
            all("ГрузОтпр", &self.shippers).iter().map(|each| format!("<ГрузОт>{each}</ГрузОт>")).collect();
        let before =
            all("СвПрод", &self.sellers).concat() + &shippers + &all("ГрузПолуч", &self.consignees).concat();
        let buyers = all("СвПокуп", &self.buyers).concat();
        let pieces = self.rows.iter().map(|row| row.quantity).sum::<usize>();
        let rows: String =
            self.rows.iter().zip(1..).map(|(row, place)| row.xml(place, self.is_old)).collect();
        let fields = format!(
            "<ИнфПолФХЖ1><ТекстИнф Идентиф='номер_накладной' Значен='Н-{number}'/><ТекстИнф Идентиф='дата_накладной' Значен='13.09.2026'/>\
             <ТекстИнф Идентиф='заказ' Значен='7'/></ИнфПолФХЖ1>"
        );
        let sums = format!("СтТовБезНДСВсего='{}.00' СтТовУчНалВсего='{}.00'", pieces * 100, pieces * 120);
        let tax = format!("<СумНалВсего><СумНал>{}.00</СумНал></СумНалВсего>", pieces * 20);
        let Self { revision, currency, .. } = self;
        let revised = match (revision, self.is_old) {
            (0, _) => String::new(),
            (_, true) => format!("<ИспрСчФ НомИспрСчФ='{revision}' ДатаИспрСчФ='15.09.2026'/>"),
            (_, false) => format!("<ИспрДок НомИспр='{revision}' ДатаИспр='15.09.2026'/>"),
        };
        let mut function = "Функция='СЧФ'";
        let mut shipment = String::new();
        let mut transfer = "";
        if self.is_transfer {
            function = "Функция='СЧФДОП' НаимДокОпр='Универсальный передаточный документ' \
                ПоФактХЖ='Документ об отгрузке товаров (выполнении работ), передаче имущественных прав (документ об оказании услуг)'";
            shipment = format!(
                "<ДокПодтвОтгрНом РеквНаимДок='Универсальный передаточный документ' РеквНомерДок='{number}' РеквДатаДок='14.09.2026'/>"
            );
            transfer = "<СвПродПер><СвПер СодОпер='Товары переданы' ДатаПер='14.09.2026'><БезДокОснПер>1</БезДокОснПер></СвПер></СвПродПер>";
        }
        let (version, ids, invoice, due, signer) = if self.is_old {
            (
                "5.01",
                format!("<СвУчДокОбор ИдОтпр='2ZZ-seller' ИдПол='{recipient}'/>"),
                format!(
                    "НомерСчФ='{number}' ДатаСчФ='14.09.2026' КодОКВ='{currency}'>{revised}{before}{buyers}"
                ),
                format!("{sums}>{tax}<КолНеттоВс>{pieces}</КолНеттоВс>"),
                "ОблПолн='0' Статус='1' ОснПолн='Устав'><ЮЛ ИННЮЛ='9700951819' Должн='Директор'><ФИО Фамилия='Макетин' Имя='Фрол'/></ЮЛ>",
            )
        } else {
            (
                "5.03",
                String::new(),
                format!(
                    "НомерДок='{number}' ДатаДок='14.09.2026'>{revised}{before}{shipment}{buyers}<ДенИзм КодОКВ='{currency}' НаимОКВ='Рубль'/>"
                ),
                format!("{sums} КолНеттоВс='{pieces}'>{tax}"),
                "Должн='Директор' СпосПодтПолном='1'><ФИО Фамилия='Макетин' Имя='Фрол'/>",
            )
        };
        format!(
            "<?xml version='1.0' encoding='windows-1251'?>\n<Файл ИдФайл='{id}' ВерсФорм='{version}' ВерсПрог='тест'>{ids}\n\
             <Документ КНД='1115131' {function} ДатаИнфПр='15.09.2026' ВремИнфПр='09.30.05' НаимЭконСубСост='ООО «Эскиз»'>\n\
             <СвСчФакт {invoice}{fields}</СвСчФакт>\n<ТаблСчФакт>\n{rows}<ВсегоОпл {due}</ВсегоОпл></ТаблСчФакт>{transfer}\n\
             <Подписант {signer}</Подписант></Документ></Файл>"
        )
    }

    fn party(&self, element: &str, (inn, kpp): (&str, &str)) -> String {
        let identity = match inn.len() {
            12 => format!(
                "<СвИП ИННФЛ='{inn}'><ФИО Фамилия='Образцов' Имя='Захар' Отчество='Назарович'/></СвИП>"
            ),
            _ => format!("<СвЮЛУч НаимОрг='ООО «{kpp}»' ИННЮЛ='{inn}' КПП='{kpp}'/>"),
        };
        let region = if self.is_old {
            ""
        } else {
            "НаимРегион='Республика Башкортостан'"
        };
        let address = format!(
            "<АдрРФ Индекс='450000' КодРегион='02' {region} Город='Примерск' Улица='Пробная' Дом='1' Кварт='2'/>"
        );
        format!("<{element}><ИдСв>{identity}</ИдСв><Адрес>{address}</Адрес></{element}>")
    }
}
