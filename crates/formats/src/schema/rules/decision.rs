//! A rule's test as a flat list of branches. Official rules are mostly `and`, `or` and `usch:iif` over whether
//! a field is present, many of them padded with `count(x) != 0 or count(x) = 0`, and they run for every row.

use super::eval::{Context, Expr};
use super::syntax::Comparison;

pub struct Decision {
    branches: Vec<Branch>,
    first: Next,
}

struct Branch {
    test: Expr,
    /// Where to go if the test fails, and if it holds.
    next: [Next; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Verdict(bool),
    Branch(usize),
}

impl Decision {
    pub fn new(test: Expr) -> Self {
        let mut decision = Self { branches: Vec::new(), first: Next::Verdict(true) };
        decision.first = decision.add(test, Next::Verdict(false), Next::Verdict(true));
        decision
    }

    #[inline]
    pub fn holds(&self, context: &impl Context) -> bool {
        let mut next = self.first;
        loop {
            let branch = match next {
                Next::Verdict(verdict) => return verdict,
                Next::Branch(index) => &self.branches[index],
            };
            let holds = match &branch.test {
                Expr::CountIs(read, Comparison::Equal, number) => context.slot(*read).count == *number,
                test => test.holds(context),
            };
            next = branch.next[usize::from(holds)];
        }
    }

    fn add(&mut self, test: Expr, no: Next, yes: Next) -> Next {
        match test {
            Expr::Not(inner) => self.add(*inner, yes, no),
            Expr::Or(parts) => parts.into_iter().rfold(no, |no, part| self.add(part, no, yes)),
            Expr::And(parts) => parts.into_iter().rfold(yes, |yes, part| self.add(part, no, yes)),
            Expr::If(parts) => {
                let [condition, then, otherwise] = *parts;
                let otherwise = self.add(otherwise, no, yes);
                let then = self.add(then, no, yes);
                self.add(condition, otherwise, then)
            }
            Expr::CountIs(read, Comparison::NotEqual, number) => {
                self.add(Expr::CountIs(read, Comparison::Equal, number), yes, no)
            }
            test => {
                let next = [self.skip_repeat(&test, false, no), self.skip_repeat(&test, true, yes)];
                if next[0] == next[1] {
                    return next[0];
                }
                self.branches.push(Branch { test, next });
                Next::Branch(self.branches.len() - 1)
            }
        }
    }

    /// Skips the branch `next` if it repeats `test`, whose result `holds` is already known.
    fn skip_repeat(&self, test: &Expr, holds: bool, next: Next) -> Next {
        match next {
            Next::Branch(index) if self.branches[index].test == *test => {
                self.branches[index].next[usize::from(holds)]
            }
            _ => next,
        }
    }
}
