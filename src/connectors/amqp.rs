//! AMQP 0-9-1 queues, named as the application sees them: it reads QueryResults from `in`, and publishes
//! ClientMessages to `out`. A message is acknowledged once it is stored, and counts as published once it is confirmed.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use futures_util::StreamExt;
use lapin::message::Delivery;
use lapin::options::{BasicPublishOptions, QueueDeclareOptions};
use lapin::tcp::OwnedTLSConfig;
use lapin::types::{AMQPValue, FieldTable};
use lapin::{
    BasicProperties, Channel, Confirmation, Connection, ConnectionProperties, Consumer,
    DefaultConnectionBuilder,
};
use tokio::runtime::Handle;

use super::{Connector, Direction};
use crate::config::{self, Amqp};
use crate::exchange::Refusal;
use crate::exchange::participant::delivery_id;
use crate::store::StoreResult;
use crate::workers::Workers;
use smev_formats::text::clip;

/// How long each call to the broker may take.
const TIMEOUT: Duration = Duration::from_secs(15);
/// How long a worker waits for a message before it checks whether the service is stopping.
const POLL_TIMEOUT: Duration = Duration::from_millis(500);
const PREFETCH: u16 = 8;
const PERSISTENT: u8 = 2;

/// Where the broker is.
#[derive(Clone)]
pub struct Broker {
    uri: lapin::uri::AMQPUri,
    authorities: Option<String>,
    runtime: Handle,
}

/// A connection with its channel. Dropping it after a failure returns the unacknowledged messages to the broker.
pub struct BrokerChannel {
    broker: Broker,
    channel: Channel,
    _connection: Connection,
}

struct Subscriber {
    connector: Arc<Connector>,
    broker: Broker,
    open: Option<(BrokerChannel, Consumer)>,
    /// A message stays here while the store is down, so that the order is kept.
    pending: Option<Delivery>,
}

pub(super) fn start(
    connector: &Arc<Connector>,
    runtime: &Handle,
    workers: &mut Workers,
) -> anyhow::Result<()> {
    let broker = Broker::new(&connector.config().amqp, runtime)?;
    let mut subscriber =
        Subscriber { connector: connector.clone(), broker: broker.clone(), open: None, pending: None };
    workers.spawn("amqp", &Arc::default(), move || subscriber.step())?;
    let mut kept: Option<BrokerChannel> = None;
    connector.push(workers, TIMEOUT * 2, move |connector, item| {
        let (mail, document) = connector.query_result(item)?;
        crate::memory::release();
        let allowed = |name: &String| connector.config().amqp.reply_queues.contains(name);
        let queue = mail.first.1.reply_queue.clone().filter(allowed).unwrap_or_else(|| connector.queue("in"));
        let mut properties = BasicProperties::default().with_content_type("application/xml".into());
        let unsent = mail.failure.is_some().then_some(&mail.message);
        if let Some(about) = mail.original.as_ref().or(unsent) {
            properties = properties.with_correlation_id(clip(crate::adapter::client_id(about), 60).into());
        }
        let open = kept.take().filter(|open| open.channel.status().connected());
        let open = open.map_or_else(|| broker.connect(&connector.queues()), Ok)?;
        open.publish(&queue, document.as_bytes(), properties.with_message_id(delivery_id(item).into()))?;
        kept = Some(open);
        Ok(())
    })
}

impl Connector {
    fn queue(&self, end: &str) -> String {
        format!("{}.{}.{end}", self.config().amqp.prefix, self.system)
    }

    fn queues(&self) -> Vec<String> {
        let own = ["in", "out", "rejected"].map(|end| self.queue(end));
        own.into_iter().chain(self.config().amqp.reply_queues.clone()).collect()
    }
}

impl Broker {
    pub fn new(settings: &Amqp, runtime: &Handle) -> anyhow::Result<Self> {
        // The parser's error may quote the password.
        let uri = settings.url.parse::<lapin::uri::AMQPUri>().ok();
        let mut uri = uri.context("amqp.url must be such as amqp://user:password@host:5672/%2f")?;
        uri.query.connection_timeout.get_or_insert(5000);
        let authorities = config::read_if_set(&settings.tls_authorities)?
            .map(|pem| String::from_utf8_lossy(&pem).into_owned());
        Ok(Self { uri, authorities, runtime: runtime.clone() })
    }

    /// Declares the queues that are missing. An existing queue, such as a quorum queue, is used as it is.
    pub fn connect(&self, queues: &[String]) -> anyhow::Result<BrokerChannel> {
        let (connection, channel) = self.wait(async {
            let tls = OwnedTLSConfig { cert_chain: self.authorities.clone(), ..Default::default() };
            let properties = ConnectionProperties::default().with_connection_name("smev".into());
            let builder =
                DefaultConnectionBuilder::new()?.with_uri(self.uri.clone()).with_properties(properties);
            let connection = builder.with_tls_config(tls).connect().await?;
            let mut channel = connection.create_channel().await?;
            for name in queues {
                let make = QueueDeclareOptions { durable: true, ..Default::default() };
                let look = QueueDeclareOptions { passive: true, ..make };
                if channel.queue_declare(name.as_str().into(), look, FieldTable::default()).await.is_err() {
                    channel = connection.create_channel().await?;
                    channel.queue_declare(name.as_str().into(), make, FieldTable::default()).await?;
                }
            }
            channel.confirm_select(Default::default()).await?;
            Ok((connection, channel))
        })?;
        Ok(BrokerChannel { broker: self.clone(), channel, _connection: connection })
    }

    fn wait<T>(&self, work: impl Future<Output = lapin::Result<T>>) -> anyhow::Result<T> {
        let result = self.runtime.block_on(async { tokio::time::timeout(TIMEOUT, work).await });
        result.context("the broker does not answer")?.map_err(|error| anyhow!("{error}"))
    }
}

impl BrokerChannel {
    fn publish(&self, queue: &str, body: &[u8], properties: BasicProperties) -> anyhow::Result<()> {
        let options = BasicPublishOptions { mandatory: true, immediate: false };
        let properties = properties.with_delivery_mode(PERSISTENT);
        match self.broker.wait(async {
            self.channel.basic_publish("".into(), queue.into(), options, body, properties).await?.await
        })? {
            Confirmation::Ack(None) => Ok(()),
            Confirmation::Ack(Some(_)) => bail!("the queue {queue} is gone"),
            _ => bail!("the broker has refused a message for {queue}"),
        }
    }
}

impl Subscriber {
    fn step(&mut self) -> StoreResult<Duration> {
        let result = match self.pending.take() {
            None => self.receive(),
            Some(delivery) => match self.connector.submit(delivery.data.clone()) {
                Err(Refusal::Store(error)) => {
                    self.pending = Some(delivery);
                    return Err(error);
                }
                sent => self.settle(&delivery, sent.err()),
            },
        };
        self.connector.record_attempt(Direction::FromApplication, &result);
        if result.is_ok() {
            return Ok(Duration::ZERO);
        }
        self.open = None;
        Ok(Duration::from_millis(self.connector.config().hub.retry_min_ms.into()))
    }

    fn receive(&mut self) -> anyhow::Result<()> {
        let (open, mut consumer) = self.open.take().map_or_else(|| self.subscribe(), Ok)?;
        let waiting = async { tokio::time::timeout(POLL_TIMEOUT, consumer.next()).await };
        if let Ok(next) = self.broker.runtime.block_on(waiting) {
            let next = next.context("the broker has ended the subscription")?;
            self.pending = Some(next.map_err(|error| anyhow!("{error}"))?);
        }
        self.open = Some((open, consumer));
        Ok(())
    }

    fn subscribe(&self) -> anyhow::Result<(BrokerChannel, Consumer)> {
        let open = self.broker.connect(&self.connector.queues())?;
        let queue = self.connector.queue("out");
        let consumer = self.broker.wait(async {
            open.channel.basic_qos(PREFETCH, Default::default()).await?;
            open.channel
                .basic_consume(queue.into(), "".into(), Default::default(), FieldTable::default())
                .await
        })?;
        Ok((open, consumer))
    }

    /// A refused message is first copied to `rejected`, with its reason in two headers.
    fn settle(&self, delivery: &Delivery, refusal: Option<Refusal>) -> anyhow::Result<()> {
        if let Some(reason) = refusal.map(|refusal| refusal.text()) {
            let given = &delivery.properties;
            let mut headers = FieldTable::default();
            for (name, reason) in [("smev-reason", &reason.ru), ("smev-reason-en", &reason.en)] {
                headers.insert(name.into(), AMQPValue::LongString(clip(reason, 2000).into()));
            }
            // The other properties are dropped: they may hold an expiry, or a user id that only its owner may publish.
            let mut properties = BasicProperties::default().with_headers(headers);
            if let Some(id) = given.message_id() {
                properties = properties.with_message_id(id.clone());
            }
            if let Some(id) = given.correlation_id() {
                properties = properties.with_correlation_id(id.clone());
            }
            let (open, _) = self.open.as_ref().context("the connection is closed")?;
            open.publish(&self.connector.queue("rejected"), &delivery.data, properties)?;
            self.connector.record_rejection();
        }
        self.broker.wait(delivery.ack(Default::default())).map(drop)
    }
}
