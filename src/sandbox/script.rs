//! A tester's script: what goes wrong with the coming calls. It lasts until the service stops.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Sandbox;
use crate::exchange::Refusal;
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

    /// The first step that applies to this call, if any does.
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
        FAULTS.iter().map(|fault| fault.name).find(|&name| self.fault.as_deref() == Some(name))
    }

    fn problem(&self) -> Option<Text> {
        let has_right_fault =
            if self.action == Action::Fault { self.fault_name().is_some() } else { self.fault.is_none() };
        if !has_right_fault {
            let names = FAULTS.map(|fault| fault.name).join(", ");
            Some(text!(
                "Для действия fault, и только для него, нужен fault: {names}.",
                "The action fault, and no other, needs a fault: {names}."
            ))
        } else if (self.action == Action::Delay) != self.ms.is_some() || self.ms > Some(MAX_DELAY_MS) {
            Some(text!(
                "Для действия delay, и только для него, нужен ms до {MAX_DELAY_MS}.",
                "The action delay, and no other, needs an ms of up to {MAX_DELAY_MS}."
            ))
        } else if self.action == Action::Duplicate && self.method.is_some_and(|method| !method.is_poll()) {
            Some(text!(
                "Повторная доставка бывает только у методов Get.",
                "Only a Get can deliver a duplicate."
            ))
        } else if self.times == 0 || self.every == 0 {
            Some(text!("times и every должны быть больше 0.", "times and every must be above 0."))
        } else {
            None
        }
    }
}

impl Sandbox {
    pub fn add_step(&self, mut step: Step) -> Result<(), Refusal> {
        if let Some(name) = &mut step.participant {
            name.clone_from(&self.participants.find(name)?.mnemonic);
        }
        if let Some(problem) = step.problem() {
            return Err(problem.into());
        }
        let mut steps = lock(&self.script.0);
        if steps.len() == MAX_STEPS {
            let reason =
                text!("В сценарии уже {MAX_STEPS} шагов.", "The script already has {MAX_STEPS} steps.");
            return Err(reason.into());
        }
        steps.push(step);
        Ok(())
    }
}

fn one() -> u32 {
    1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_applies_to_one_call_in_every_few_until_its_times_run_out() {
        let step = serde_json::json!({"action": "drop_reply", "times": 2, "every": 3});
        let script = Script(Mutex::new(vec![serde_json::from_value(step).unwrap()]));
        let applies = |_: &u32| script.take(Method::Ack, "TESTER", false, |_| true).is_some();
        assert_eq!((1..=12).filter(applies).collect::<Vec<_>>(), [3, 6]);
        assert!(script.steps().is_empty());
    }
}
