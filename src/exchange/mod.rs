//! A message's life: examined, stored with its answer, and only then answered.

mod accept;
mod answer;
mod batch;
mod calendar;
mod displace;
mod examine;
mod export;
mod file;
pub mod journal;
mod kind;
pub mod kinds;
mod leases;
mod mentions;
pub mod overview;
pub mod participant;
mod person;
pub mod queries;
pub mod records;
mod refusal;
mod register;
mod reply;
mod request;
mod respond;
mod retention;
mod search;
mod send;
mod trial;
mod upgrade;

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use tokio::sync::Semaphore;

pub use answer::with_codes_of;
pub use displace::Assurance;
pub use export::{ExportError, MAX_EXPORTED};
pub use kind::{CODE, DOCUMENT_ID, Kind, REQUEST_ID, RESULT, batch_element};
pub use refusal::{InvalidInput, Refusal, allow_kind, allow_system, split_store_error};
pub use reply::{DocumentResult, Outcome, Receipt, Reply, ReplyFile};
pub use respond::Responder;
pub use search::{Field, Matching};
pub use send::Outgoing;

use self::leases::Leases;
use self::retention::Sweeper;
use crate::access::Caller;
use crate::config::Config;
use crate::memory::Budget;
use crate::store::{HUB_CHANNEL, Owner, Store, StoreResult};
use crate::supervision::{self, Health};
use crate::workers::Workers;
use smev_formats::documents::{Catalogue, CatalogueError};
use smev_formats::schema::{Finding, suggest};
use smev_formats::text::{Lang, Text, clip, text};
use smev_formats::xml::Verbatim;
use smev_protocol::soap::Version;

/// What every part of the running service shares.
pub struct Service {
    pub config: Config,
    pub catalogue: Catalogue,
    pub kinds: Vec<Arc<Kind>>,
    pub store: Store,
    pub leases: Leases,
    pub memory: Arc<Budget>,
    /// A turn for each core. Only bulk work takes one, so no message ever waits for it.
    heavy: Semaphore,
}

/// How a message came, and so how it is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Soap(Version),
    File,
    /// A kind's request as JSON.
    Json,
    /// The body is the bare request. Its envelope and its answer are the participant's.
    Hub,
}

pub struct Arrival {
    /// For a file, the kind follows from its format.
    pub kind: Option<Arc<Kind>>,
    pub channel: Channel,
    pub assurance: Assurance,
    /// It is journalled and answered, and none of its documents is taken.
    pub is_test: bool,
    pub content_type: String,
    pub body: Bytes,
    /// Why the transport gave up on the request, with the HTTP status for that. `body` is then only its start.
    pub cut_short: Option<(u16, Finding)>,
    pub file_name: Option<String>,
    pub caller: Caller,
    pub owner: Owner,
    pub lang: Lang,
    pub received_at: DateTime<Utc>,
}

impl Service {
    pub fn kinds_of(catalogue: &Catalogue, config: &Config) -> Result<Vec<Arc<Kind>>, CatalogueError> {
        Ok(catalogue.kinds()?.into_iter().map(|format| Arc::new(Kind::new(format, &config.codes))).collect())
    }

    pub fn open(config: Config) -> anyhow::Result<Self> {
        let catalogue = config.catalogue()?;
        let kinds = Self::kinds_of(&catalogue, &config)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let store = Store::open(&config)?;
        upgrade::finish(&store, &kinds)?;
        let leases = Leases::new(Duration::from_secs(config.database.lease_seconds.into()));
        let memory = Budget::new(config.limits.memory_bytes, crate::memory::job_limit(&config.limits));
        Ok(Self { store, leases, memory, config, catalogue, kinds, heavy: Semaphore::new(cores) })
    }

    /// Starts the workers that belong to no one part.
    pub fn start(self: &Arc<Self>, workers: &mut Workers) -> std::io::Result<()> {
        let service = self.clone();
        workers.spawn("leases", &Arc::default(), move || service.leases.renew(&service.store))?;
        let service = self.clone();
        let mut sweeper = Sweeper::default();
        workers.spawn("retention", &Arc::default(), move || sweeper.step(&service))?;
        let service = self.clone();
        workers.spawn("registers", &Arc::default(), move || service.end_entries())
    }

    /// How each sort of worker on this node is doing.
    pub fn workers(&self) -> Vec<Health> {
        supervision::report(Duration::from_secs(self.config.limits.stall_seconds.into()))
    }

    pub fn kind(&self, id: &str) -> Option<&Arc<Kind>> {
        self.kinds.iter().find(|kind| kind.id().eq_ignore_ascii_case(id))
    }

    pub fn no_kind(&self, id: &str) -> Text {
        let ids: Vec<&str> = self.kinds.iter().map(|kind| kind.id()).collect();
        let shown = clip(id, 60);
        let list = ids.join(", ");
        text!("Вида сведений {shown} нет; есть: {list}.", "There is no kind {shown}; these exist: {list}.")
            .then(suggest::advise(id, ids))
    }

    /// The kind that a business document is of, in whichever of its versions.
    pub fn kind_of(&self, root: &Verbatim) -> Result<Arc<Kind>, InvalidInput> {
        let format = self.catalogue.kind_with(&root.name.namespace, &root.name.local).ok_or_else(|| {
            let name = clip(&root.name.local, 100);
            let namespace = clip(&root.name.namespace, 200);
            InvalidInput(text!(
                "Нет вида сведений с элементом {name} в пространстве имён «{namespace}». Положите его XSD в папку схем.",
                "No kind has the element {name} in the namespace \"{namespace}\". Put its XSD in the schemas folder."
            ))
        })?;
        let newest = self.kinds.iter().find(|kind| Arc::ptr_eq(&kind.format, &format));
        Ok(newest.cloned().unwrap_or_else(|| Arc::new(Kind::new(format, &self.config.codes))))
    }

    /// Runs long work off the async workers.
    pub async fn offload<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> StoreResult<T> {
        let _turn = self.heavy.acquire().await.ok();
        let service = self.clone();
        Ok(crate::blocking::run(move || work(&service)).await?)
    }
}

impl Arrival {
    /// Empty if the kind is not known.
    fn kind_id(&self) -> &str {
        self.kind.as_ref().map_or("", |kind| kind.id())
    }

    /// A business document that came through the hub, from `peer` to `system`.
    fn from_hub(kind: Arc<Kind>, assurance: Assurance, xml: String, peer: String, system: String) -> Self {
        Self {
            kind: Some(kind),
            channel: Channel::Hub,
            assurance,
            is_test: false,
            content_type: "application/xml".to_owned(),
            body: xml.into(),
            cut_short: None,
            file_name: None,
            caller: Caller { peer, ..Caller::unaudited() },
            owner: Owner { system, sees_unowned: true },
            lang: Lang::Ru,
            received_at: Utc::now(),
        }
    }
}

impl Channel {
    /// Whether it is answered with a [`Receipt`].
    fn has_receipt(self) -> bool {
        matches!(self, Self::File | Self::Json)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Soap(Version::V11) => "soap11",
            Self::Soap(Version::V12) => "soap12",
            Self::File => "file",
            Self::Json => "json",
            Self::Hub => HUB_CHANNEL,
        }
    }
}
