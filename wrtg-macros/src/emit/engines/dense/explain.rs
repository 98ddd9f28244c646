use super::plan::Plan;
pub fn explain(plan: &Plan<'_>) -> String {
    wrtg_core::__private::explain(plan.program.model)
}
