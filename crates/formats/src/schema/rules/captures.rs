//! Values that a caller takes from a document as it goes by.

use super::Result;
use super::compile::{Compiler, Read};
use super::eval::{Context, Expr};
use super::probes::Aggregate;
use super::syntax::Ast;
use crate::schema::Schema;
use crate::xml::Position;

pub struct Captures {
    /// Each expression, with the read that finds its position.
    exprs: Vec<(Expr, Option<usize>)>,
    pub(super) reads: Vec<Read>,
}

pub struct Captured {
    /// Empty if the document does not give it.
    pub text: String,
    /// The position of the first field that the expression names.
    pub at: Position,
}

impl Captures {
    /// The expressions start from the root element.
    pub fn new<'a>(schema: &mut Schema, wanted: impl IntoIterator<Item = &'a Ast>) -> Result<Self> {
        let mut compiler = Compiler::new(schema);
        let compile = |ast: &Ast| {
            let place = ast.paths().next().map(|path| compiler.read(path, Aggregate::Count)).transpose()?;
            Ok((compiler.value(ast)?, place))
        };
        let exprs = wanted.into_iter().map(compile).collect::<Result<_>>()?;
        Ok(Self { exprs, reads: compiler.reads })
    }

    pub(super) fn take(&self, context: &impl Context) -> Vec<Captured> {
        let take = |(expr, place): &(Expr, Option<usize>)| Captured {
            text: expr.value(context).given().unwrap_or_default(),
            at: place.map_or(Position::START, |read| context.slot(read).at),
        };
        self.exprs.iter().map(take).collect()
    }
}
