//! A tester's script: what goes wrong with the coming calls. It lasts until the service stops.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Sandbox;
use crate::sync::lock;
use smev_formats::text::{Text, text};
use smev_protocol::{FAULTS, Method};

const MAX_STEPS: usize = 1000;
const MAX_DELAY_MS: u32 = 600_000;

#[derive(Default)]
pub struct Script(Mutex<Vec<Step>>);

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ScriptStep)]
pub struct Step {
    pub action: Action,
    /// For `fault`: the detail's element, such as SMEVFailure.
    pub fault: Option<String>,
    /// For `delay`: milliseconds.
    pub ms: Option<u32>,
    /// Only calls of this method.
    pub method: Option<Method>,
    /// Only this participant's calls. With neither, the polls of the service's own systems are passed over.
    pub participant: Option<String>,
    /// How many calls it is still to befall.
    #[serde(default = "one")]
    pub times: u32,
    /// It befalls one call in this many.
    #[serde(default = "one")]
    pub every: u32,
    #[serde(skip)]
    seen: u32,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ScriptAction)]
pub enum Action {
    /// The call is not carried out.
    Fault,
    /// The call is carried out, and its reply is late.
    Delay,
    /// The call is carried out, and the connection is broken.
    DropReply,
    /// The message that a Get delivers is queued once more.
    Duplicate,
}

impl Script {
    pub fn steps(&self) -> Vec<Step> {
        lock(&self.0).clone()
    }

    pub fn clear(&self) {
        lock(&self.0).clear();
    }

    /// The first step that befalls this call, if any does.
    pub(super) fn take(
        &self,
        method: Method,
        caller: &str,
        is_local: bool,
        is_wanted: impl Fn(Action) -> bool,
    ) -> Option<Step> {
        let fits = |step: &&mut Step| {
            let is_aimed =
                step.method.is_some() || step.participant.is_some() || step.action == Action::Duplicate;
            is_wanted(step.action)
                && step.method.is_none_or(|only| only == method)
                && step.participant.as_ref().is_none_or(|only| only == caller)
                && (is_aimed || !(is_local && method.is_poll()))
        };
        let mut steps = lock(&self.0);
        let taken = steps.iter_mut().filter(fits).find_map(|step| {
            step.seen = (step.seen + 1) % step.every;
            step.times -= u32::from(step.seen == 0);
            (step.seen == 0).then(|| step.clone())
        });
        steps.retain(|step| step.times > 0);
        taken
    }
}

impl Step {
    pub(super) fn fault_name(&self) -> Option<&'static str> {
        FAULTS.iter().map(|sort| sort.name).find(|&name| self.fault.as_deref() == Some(name))
    }
}

impl Sandbox {
    pub fn add_step(&self, mut step: Step) -> Result<(), Text> {
        let named = step.participant.as_deref().map(|name| self.roster.find(name)).transpose()?;
        step.participant = named.map(|member| member.mnemonic.clone());
        let names = FAULTS.map(|sort| sort.name).join(", ");
        let mut steps = lock(&self.script.0);
        let problems = [
            (
                if step.action == Action::Fault { step.fault_name().is_none() } else { step.fault.is_some() },
                text!(
                    "Для действия fault, и только для него, нужен fault: {names}.",
                    "The action fault, and no other, needs a fault: {names}."
                ),
            ),
            (
                (step.action == Action::Delay) != step.ms.is_some() || step.ms > Some(MAX_DELAY_MS),
                text!(
                    "Для действия delay, и только для него, нужен ms до {MAX_DELAY_MS}.",
                    "The action delay, and no other, needs an ms of up to {MAX_DELAY_MS}."
                ),
            ),
            (
                step.action == Action::Duplicate && step.method.is_some_and(|method| !method.is_poll()),
                text!(
                    "Повторная доставка бывает только у методов Get.",
                    "Only a Get can deliver a duplicate."
                ),
            ),
            (
                step.times == 0 || step.every == 0,
                text!("times и every должны быть больше 0.", "times and every must be above 0."),
            ),
            (
                steps.len() == MAX_STEPS,
                text!("В сценарии уже {MAX_STEPS} шагов.", "The script already has {MAX_STEPS} steps."),
            ),
        ];
        problems.into_iter().find(|(is_so, _)| *is_so).map_or(Ok(()), |(_, problem)| Err(problem))?;
        steps.push(step);
        Ok(())
    }
}

fn one() -> u32 {
    1
}
