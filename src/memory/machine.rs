//! How much the machine can give one job.

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::config::Limits;

/// `limits.job_bytes`, or less on a machine or in a container that could not hold such a job.
pub fn job_limit(limits: &Limits) -> u64 {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything()));
    // Zero means that the size is not known, and the library would then panic.
    if system.total_memory() == 0 {
        return limits.job_bytes;
    }
    within(system.cgroup_limits().map_or(system.total_memory(), |container| container.total_memory), limits)
}

/// All the other work takes up to twice the budget. However small the machine, a job may be as large as the budget.
fn within(machine_bytes: u64, limits: &Limits) -> u64 {
    let spare = machine_bytes.saturating_sub(limits.memory_bytes.saturating_mul(2));
    limits.job_bytes.min(spare.max(limits.memory_bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_machine_lowers_the_limit() {
        let mebibytes = [512, 1024, 1536, 65536].map(|size| within(size << 20, &Limits::default()) >> 20);
        assert_eq!(mebibytes, [256, 512, 1024, 1024]);
    }
}
