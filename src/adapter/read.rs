//! Reading a call, in XML or in JSON, into one form: JSON under the schema's names, whose values are strings and in
//! which whatever may repeat is an array. Clients differ in the order and the letter case of fields, so neither counts.

use serde_json::{Map, Value, json};

use super::criteria::{FindMessageQuery, MessageQuery};
use super::schema::{Method, TYPES, schema};
use super::write::{ANY, Reply};
use crate::exchange::Refusal;
use smev_formats::documents::json::items;
use smev_formats::schema::{Finding, Schema, TypeRef, Validator, suggest};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{self, Verbatim, XSI_NS};
use smev_protocol::soap::HttpBody;
use smev_protocol::{Package, standalone};

/// A call that is valid by the schema.
pub struct Call {
    pub method: Method,
    pub(super) query: Query,
}

pub(super) enum Query {
    /// A ClientMessage carries signed and bulk content, which yaserde would not keep as it is.
    Send(Value),
    Get(MessageQuery),
    Find(FindMessageQuery),
}

#[derive(Clone, Copy)]
enum Given<'g> {
    Xml(&'g Verbatim),
    Json(&'g Value),
}

impl Call {
    /// The XML may be bare, in an envelope or in MTOM. Its root element tells the method.
    pub fn from_xml(wire: &HttpBody) -> Result<Self, Refusal> {
        let package = Package::read(wire)?;
        if let Some(damage) = &package.damage {
            return Err(damage.clone().into());
        }
        let root = package.operation().unwrap_or(&package.root);
        let Some(method) = Method::ALL.into_iter().find(|method| root.is(TYPES, method.input())) else {
            let name = clip(&root.name.local, 100);
            let namespace = clip(&root.name.namespace, 200);
            return Err(Refusal::from(text!(
                "Нужен ClientMessage, MessageQuery или FindMessageQuery в пространстве имён {TYPES}, а это {name} в «{namespace}».",
                "ClientMessage, MessageQuery or FindMessageQuery in the namespace {TYPES} is needed, and this is {name} in \"{namespace}\"."
            )));
        };
        Self::new(method, Given::Xml(root))
    }

    pub fn from_json(method: Method, json: &Value) -> Result<Self, Refusal> {
        Self::new(method, Given::Json(json))
    }

    fn new(method: Method, given: Given<'_>) -> Result<Self, Refusal> {
        let schema = schema()?;
        let name = method.input();
        let of_type = schema.root(TYPES, name).map_or(Schema::ANY_TYPE, |root| schema[root].of_type);
        let reply = Reply::new(name, conform(schema, of_type, given, &format!("/{name}"))?);
        let markup = reply.markup()?;
        let mut validator = Validator::new(schema, None);
        xml::read(markup.as_bytes(), None, &mut validator).1.map_err(|error| error.text())?;
        let errors = validator.finish().into_sorted().into_iter().filter(Finding::is_error);
        // A finding's line is in our markup and not in the caller's, so only its path names the place.
        let errors: Vec<_> =
            errors.take(10).map(|finding| at(&finding.path, finding.message).text()).collect();
        if !errors.is_empty() {
            return Err(Text::join(errors, " ", " ").into());
        }
        let query = match method {
            Method::Send => Ok(Query::Send(reply.fields)),
            Method::Get => yaserde::de::from_str(&markup).map(Query::Get),
            Method::Find => yaserde::de::from_str(&markup).map(Query::Find),
        };
        Ok(Self { method, query: query.map_err(|error| Text::verbatim(error.to_string()))? })
    }
}

/// Brings what was given into the common form, by the names of this type's fields.
fn conform(schema: &Schema, of_type: TypeRef, given: Given<'_>, path: &str) -> Result<Value, Refusal> {
    if schema.text_type(of_type).is_some() {
        let needed = || at(path, text!("здесь нужно значение.", "a plain value belongs here."));
        let text = given.text().ok_or_else(needed)?;
        if text.contains(|c: char| c < ' ' && !c.is_ascii_whitespace()) {
            let reason = text!("в значении есть управляющий знак.", "the value has a control character.");
            return Err(at(path, reason));
        }
        return Ok(text.trim().into());
    }
    let children = schema.children(of_type);
    let mut fields = Map::new();
    if children.is_empty() {
        fields.insert(ANY.to_owned(), given.markup(path)?.into());
        return Ok(fields.into());
    }
    let members =
        given.members().ok_or_else(|| at(path, text!("здесь нужны поля.", "fields belong here.")))?;
    for (name, member) in members {
        let names = || children.iter().map(|&(id, _)| &*schema[id].name.local);
        // A captured client writes this field without the one around it.
        if path == "/MessageQuery" && name.eq_ignore_ascii_case("messageTypeCriteria") {
            fields.insert("specificQuery".to_owned(), json!({"messageTypeCriteria": member.text()}));
            continue;
        }
        let Some(&(id, repeats)) =
            children.iter().find(|&&(id, _)| schema[id].name.local.eq_ignore_ascii_case(name))
        else {
            let shown = clip(name, 100);
            let list = names().collect::<Vec<_>>().join(", ");
            let message = text!(
                "поля {shown} здесь нет; есть: {list}.",
                "there is no field {shown} here; these exist: {list}."
            );
            return Err(at(path, message.then(suggest::advise(name, names()))));
        };
        let name = &*schema[id].name.local;
        let value = conform(schema, schema[id].of_type, member, &format!("{path}/{name}"))?;
        match fields.get_mut(name) {
            Some(Value::Array(items)) => items.push(value),
            Some(_) => return Err(at(path, text!("поле {name} указано дважды.", "{name} is given twice."))),
            None => _ = fields.insert(name.to_owned(), if repeats { vec![value].into() } else { value }),
        }
    }
    Ok(fields.into())
}

impl<'g> Given<'g> {
    fn text(self) -> Option<String> {
        match self {
            Self::Xml(element) => element.children().next().is_none().then(|| element.text()),
            Self::Json(Value::String(text)) => Some(text.clone()),
            Self::Json(value) => (value.is_number() || value.is_boolean()).then(|| value.to_string()),
        }
    }

    /// Each item of an array is a member of its own, and a null is none.
    fn members(self) -> Option<Vec<(&'g str, Self)>> {
        match self {
            Self::Xml(element) => {
                let is_nil = |child: &Verbatim| {
                    child.attributes.iter().any(|(name, value)| {
                        name.local == "nil" && *name.namespace == *XSI_NS && value == "true"
                    })
                };
                let children = element.children().filter(|child| !is_nil(child));
                xml::is_blank(&element.text())
                    .then(|| children.map(|child| (&*child.name.local, Self::Xml(child))).collect())
            }
            Self::Json(value) => {
                let each = |(name, value): (&'g String, &'g Value)| {
                    items(value).iter().map(|item| (&**name, Self::Json(item)))
                };
                Some(value.as_object()?.iter().flat_map(each).collect())
            }
        }
    }

    /// The foreign elements inside this one. JSON has them as text.
    fn markup(self, path: &str) -> Result<String, Refusal> {
        let unfit = || match self {
            Self::Xml(_) => text!(
                "здесь нужен XML, без экранирования и CDATA.",
                "XML belongs here, neither escaped nor in CDATA."
            ),
            Self::Json(_) => text!(
                "здесь нужен XML, строкой в поле any.",
                "XML belongs here, as a string in the field any."
            ),
        };
        let mut markup = String::new();
        for (name, member) in self.members().ok_or_else(|| at(path, unfit()))? {
            match member {
                Self::Xml(element) => markup += &standalone(element),
                Self::Json(Value::String(text)) if name.eq_ignore_ascii_case(ANY) => {
                    let parsed = Verbatim::parse_in(text.as_bytes(), Some("utf-8"));
                    markup += &standalone(&parsed.map_err(|error| at(path, error.text()))?);
                }
                Self::Json(_) => return Err(at(path, unfit())),
            }
        }
        Ok(markup)
    }
}

/// Refuses a call for a fault in the field at this path.
pub(super) fn at(path: &str, reason: Text) -> Refusal {
    text!("{path}: {}", "{path}: {}", reason).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::adapter::criteria::{ClientIdCriteria, TypeCriteria};

    /// A value has no blanks at its ends, since those are trimmed on purpose. It may be empty.
    fn value(random: &mut fastrand::Rng) -> String {
        let pieces = ["a", "Я", " ", "\t", "\r\n", "&", "&lt;", "<b>", "]]>", "\"", "\u{A0}", "\u{85}", "😀"];
        let text: String = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        text.trim().to_owned()
    }

    /// The call as it is read from JSON, and from XML.
    fn read_both(method: Method, json: Value) -> [Query; 2] {
        let from_json = Call::from_json(method, &json);
        let markup = Reply::new(method.input(), json).markup().ok().unwrap();
        let from_xml = Call::new(method, Given::Xml(&Verbatim::parse(markup.as_bytes()).unwrap()));
        [from_json, from_xml].map(|call| call.map_err(|refusal| refusal.text()).unwrap().query)
    }

    #[test]
    fn get_loses_nothing() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let system = value(random);
            let node_id = random.bool().then(|| value(random));
            let kind = random.bool().then(|| value(random));
            let word = [None, Some("REQUEST"), Some("RESPONSE")][random.usize(..3)];
            let criteria = word.map(|word| json!({"messageTypeCriteria": word}));
            let json = json!({"itSystem": system, "nodeId": node_id, "routerExtraQueue": kind, "specificQuery": criteria});
            for query in read_both(Method::Get, json) {
                let Query::Get(query) = query else { panic!("not Get") };
                assert_eq!(query.system, system);
                assert_eq!(query.node_id, node_id);
                assert_eq!(query.kind, kind);
                let is_request = query.criteria.map(|only| only.message_type == TypeCriteria::Request);
                assert_eq!(is_request, word.map(|word| word == "REQUEST"));
            }
        }
    }

    #[test]
    fn find_by_client_id_loses_nothing() {
        let random = &mut fastrand::Rng::with_seed(2);
        let all = [
            ("GET_REQUEST_BY_REQUEST_CLIENTID", ClientIdCriteria::Request),
            ("GET_RESPONSE_BY_REQUEST_CLIENTID", ClientIdCriteria::ResponsesToRequest),
            ("GET_RESPONSE_BY_RESPONSE_CLIENTID", ClientIdCriteria::Response),
        ];
        for (word, wanted) in all.iter().cycle().take(200) {
            let system = value(random);
            let id = value(random);
            let criteria = json!({"messageClientIdCriteria": {"clientId": id, "clientIdCriteria": word}});
            for query in read_both(Method::Find, json!({"itSystem": system, "specificQuery": criteria})) {
                let Query::Find(query) = query else { panic!("not Find") };
                assert_eq!(query.system, system);
                assert!(query.criteria.period.is_none());
                let criteria = query.criteria.client_id.unwrap();
                assert_eq!(criteria.id, id);
                assert_eq!(criteria.wanted, *wanted);
            }
        }
    }

    #[test]
    fn find_by_period_keeps_both_ends() {
        for to in [None, Some("2027-01-31T18:00:00.5+03:00")] {
            let criteria = json!({"messagePeriodCriteria": {"from": "2027-01-01T00:00:00", "to": to}});
            for query in read_both(Method::Find, json!({"itSystem": "A", "specificQuery": criteria})) {
                let Query::Find(query) = query else { panic!("not Find") };
                let period = query.criteria.period.unwrap();
                assert_eq!(period.from, "2027-01-01T00:00:00");
                assert_eq!(period.to.as_deref(), to);
            }
        }
    }

    #[test]
    fn an_unknown_criterion_is_refused_and_not_taken_for_the_default() {
        let json = json!({"itSystem": "A", "specificQuery": {"messageTypeCriteria": "ANY"}});
        assert!(Call::from_json(Method::Get, &json).is_err());
    }
}
