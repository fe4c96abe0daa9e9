//! Loading the operator's keys, the network description and the participants that the settings name.

use std::time::Duration;

use anyhow::{Context, ensure};

use super::description::Party;
use super::formats::Formats;
use super::keys::Keys;
use super::network::NetworkFile;
use super::signature::{Holder, load_trust, no_trust};
use crate::config::{self, Subscriber};
use crate::exchange::participant::load_signer;
use crate::store::now;
use smev_formats::documents::Catalogue;
use smev_formats::text::{Text, text};
use smev_protocol::crypto::{Signer, Trust};

/// The files that the settings name, read and checked against one another.
pub struct Setup {
    pub(super) formats: Formats,
    pub keys: Keys,
    pub(super) network: NetworkFile,
    pub(super) participants: Vec<OwnParticipant>,
    pub(super) trust: Option<Trust>,
}

/// A participant of this operator.
pub(super) struct OwnParticipant {
    pub settings: Subscriber,
    pub party: Party,
    pub signer: Option<Signer>,
}

impl Setup {
    /// `None` if roaming is off.
    pub fn load(settings: &config::Roaming, catalogue: &Catalogue) -> anyhow::Result<Option<Self>> {
        if settings.operator.is_empty() {
            return Ok(None);
        }
        let formats = Formats::new(catalogue)?;
        let keys = Keys::load(&settings.certificate, &settings.key)
            .context("roaming.certificate and roaming.key")?;
        let network = NetworkFile::open(&settings.network, &formats).context("roaming.network")?;
        let described = network.current(&formats);
        let operator = &settings.operator;
        let own = described
            .operator(operator)
            .with_context(|| format!("roaming.network has no operator {operator}"))?;
        ensure!(
            own.certificates.contains(&keys.certificate),
            "roaming.certificate is not an active certificate of {operator} in roaming.network"
        );
        let trust = load_trust(settings, now()).context("roaming.trust")?;
        let mut participants = Vec::new();
        for each in &settings.participants {
            let participant = OwnParticipant::load(each, settings);
            participants.push(participant.with_context(|| format!("the participant {}", each.id))?);
        }
        Ok(Some(Self { formats, keys, network, participants, trust }))
    }

    /// What keeps signed documents from leaving or from being taken, as things stand.
    pub fn faults_of_trust(&self) -> Vec<Text> {
        if self.participants.is_empty() {
            return Vec::new();
        }
        let Some(trust) = &self.trust else { return vec![no_trust()] };
        let mut faults = trust.stale_lists();
        for OwnParticipant { settings: Subscriber { id, inn, .. }, signer, .. } in &self.participants {
            let Some(Signer { certificate, .. }) = signer else { continue };
            let wrong_holder = Holder::of(&certificate.identity, inn).err().map(Text::from);
            if let Some(reason) = wrong_holder.or_else(|| trust.fault_of(certificate)) {
                faults.push(text!(
                    "Ключ участника {id} не годится: {}",
                    "The key of {id} will not do: {}",
                    reason
                ));
            }
        }
        faults
    }
}

impl OwnParticipant {
    fn load(settings: &Subscriber, roaming: &config::Roaming) -> anyhow::Result<Self> {
        let Subscriber { id, name, inn, kpp, certificate, key, signer_command, signer_input, .. } =
            settings.clone();
        let keys = config::System { certificate, key, signer_command, signer_input, ..Default::default() };
        let timeout = Duration::from_secs(roaming.timeout_seconds.into());
        let signer = if keys.certificate.is_some() { Some(load_signer(&keys, timeout)?) } else { None };
        let party = Party { id, inn: Some(inn), kpp, name: Some(name) };
        Ok(Self { settings: settings.clone(), party, signer })
    }
}
