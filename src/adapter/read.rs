//! Reading a call, in XML or in JSON, into one form: JSON under the schema's names, whose values are strings and in
//! which whatever may repeat is an array. Clients differ in the order and the letter case of fields, so neither counts.

use serde_json::{Map, Value};

use super::schema::{Method, TYPES, schema};
use super::write::{ANY, Reply};
use crate::exchange::Refusal;
use smev_formats::schema::{Finding, Schema, TypeRef, Validator, suggest};
use smev_formats::text::{Text, clip, text};
use smev_formats::xml::{self, Verbatim, XSI_NS};
use smev_protocol::soap::Wire;
use smev_protocol::{Package, standalone};

/// It is valid by the schema.
pub struct Call {
    pub method: Method,
    pub(super) fields: Value,
}

#[derive(Clone, Copy)]
enum Given<'g> {
    Xml(&'g Verbatim),
    Json(&'g Value),
}

impl Call {
    /// Bare, in an envelope or in MTOM. Its root element tells the method.
    pub fn from_xml(wire: &Wire) -> Result<Self, Refusal> {
        let package = Package::read(wire)?;
        package.damage.clone().map_or(Ok(()), Err)?;
        let root = package.operation().unwrap_or(&package.root);
        let method = Method::ALL.into_iter().find(|method| root.is(TYPES, method.input())).ok_or_else(|| {
let name = clip(&root.name.local, 100);
let namespace = clip(&root.name.namespace, 200);
            text!(
                "Нужен ClientMessage, MessageQuery или FindMessageQuery в пространстве имён {TYPES}, а это {name} в «{namespace}».",
                "ClientMessage, MessageQuery or FindMessageQuery in the namespace {TYPES} is needed, and this is {name} in \"{namespace}\"."
            )
        })?;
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
        let mut validator = Validator::new(schema, None);
        xml::read(reply.markup()?.as_bytes(), None, &mut validator).1.map_err(|error| error.text())?;
        let errors = validator.finish().into_sorted().into_iter().filter(Finding::is_error);
        // Their lines are not the caller's, so a path alone names the place.
        let errors: Vec<_> =
            errors.take(10).map(|Finding { path, message, .. }| at(&path, message)).collect();
        if errors.is_empty() {
            Ok(Self { method, fields: reply.fields })
        } else {
            Err(Text::join(errors, " ", " ").into())
        }
    }
}

fn conform(schema: &Schema, of_type: TypeRef, given: Given<'_>, path: &str) -> Result<Value, Text> {
    if schema.text_type(of_type).is_some() {
        let text = given
            .text()
            .ok_or_else(|| at(path, text!("здесь нужно значение.", "a plain value belongs here.")))?;
        if text.contains(|c: char| c < ' ' && !c.is_ascii_whitespace()) {
            return Err(at(
                path,
                text!("в значении есть управляющий знак.", "the value has a control character."),
            ));
        }
        return Ok(text.trim().into());
    }
    let children = schema.children(of_type);
    let mut fields = Map::new();
    if children.is_empty() {
        fields.insert(ANY.to_owned(), given.markup().map_err(|reason| at(path, reason))?.into());
        return Ok(fields.into());
    }
    let members =
        given.members().ok_or_else(|| at(path, text!("здесь нужны поля.", "fields belong here.")))?;
    for (name, member) in members {
        let names = || children.iter().map(|&(id, _)| &*schema[id].name.local);
        // A captured client writes this field without the one around it.
        if path == "/MessageQuery" && name.eq_ignore_ascii_case("messageTypeCriteria") {
            fields.insert(
                "specificQuery".to_owned(),
                serde_json::json!({"messageTypeCriteria": member.text()}),
            );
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
                    super::items(value).iter().map(|item| (&**name, Self::Json(item)))
                };
                Some(value.as_object()?.iter().flat_map(each).collect())
            }
        }
    }

    /// The foreign elements inside it. JSON has them as text.
    fn markup(self) -> Result<String, Text> {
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
        let one = |(name, member): (&str, Self)| match member {
            Self::Xml(element) => Ok(standalone(element)),
            Self::Json(Value::String(text)) if name.eq_ignore_ascii_case(ANY) => Ok(standalone(
                &Verbatim::parse_in(text.as_bytes(), Some("utf-8")).map_err(|error| error.text())?,
            )),
            Self::Json(_) => Err(unfit()),
        };
        self.members().ok_or_else(unfit)?.into_iter().map(one).collect()
    }
}

pub(super) fn at(path: &str, reason: Text) -> Text {
    text!("{path}: {}", "{path}: {}", reason)
}
