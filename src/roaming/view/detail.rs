//! One document as the API and the console show it: with its signatures, its steps and their reasons.

use serde::Serialize;
use utoipa::ToSchema;

use super::{DocumentView, Listed, MessageView};
use crate::roaming::document_info::DocumentInfo;
use crate::roaming::progress::{Progress, best_state, signatures_of_step};
use crate::roaming::utc;
use crate::store::roaming::{
    DocumentRow, MessageState, SignatureRow, SignatureState, StepAction, StepRow, contents, documents,
};
use crate::store::{Db, StoreError, StoreResult};
use smev_formats::documents::Acceptance;
use smev_formats::text::Lang;

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingDocumentDetail)]
pub struct DocumentDetail {
    #[serde(flatten)]
    document: DocumentView,
    message: MessageView,
    signatures: Vec<SignatureView>,
    /// Those on it and on its steps that a user has yet to accept or reject.
    waiting_signatures: Vec<SignatureView>,
    /// Oldest first. One whose message has failed, or whose signature waits or was rejected, does not count.
    steps: Vec<StepView>,
    /// The reason that the open proposal to annul gives.
    annulment_reason: Option<String>,
    /// What its second title decides.
    outcome: Option<Acceptance>,
    /// The documents that refer to it.
    children: Vec<DocumentView>,
    /// What may be done next.
    actions: Vec<StepAction>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingSignature)]
pub struct SignatureView {
    id: i64,
    /// The document that it is on.
    document: i64,
    participant: String,
    /// The name in its certificate.
    signer: String,
    /// The ИНН in its certificate.
    signer_inn: Option<String>,
    state: SignatureState,
    /// The credential that accepted or rejected it.
    decided_by: Option<String>,
    decided_at: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RoamingStep)]
pub struct StepView {
    action: StepAction,
    /// The document that it was taken with.
    document: Option<i64>,
    /// The reason of a refusal or of a proposal to annul, what is to be clarified, or a title's differences and remarks.
    text: Option<String>,
    /// Of the signature that it was taken with.
    signature: SignatureState,
    message: MessageView,
}

impl DocumentDetail {
    pub fn allows(&self, action: StepAction) -> bool {
        self.actions.contains(&action)
    }

    pub fn load(db: &mut Db, row: DocumentRow, lang: Lang) -> StoreResult<Self> {
        let progress = Progress::of(db, &row)?;
        let open_proposal = progress.flow.open_proposal();
        let mut annulment_reason = None;
        let mut steps = Vec::new();
        for taken in documents::steps_on(db, row.id)? {
            let step = &taken.step;
            let text = text_of(db, step)?;
            if step.action == StepAction::Annul && step.made_id == open_proposal {
                annulment_reason.clone_from(&text);
            }
            let signatures = signatures_of_step(db, &row, &taken)?;
            steps.push(StepView {
                action: step.action,
                document: step.made_id,
                text,
                signature: best_state(&signatures),
                message: MessageView::of_id(db, step.message_id, lang)?,
            });
        }
        let children = documents::children(db, row.id)?.into_iter();
        let children = children.map(|child| DocumentView::load(db, child, lang)).collect::<Result<_, _>>()?;
        Ok(Self {
            message: MessageView::of_id(db, row.message_id, lang)?,
            signatures: documents::signatures_on(db, row.id)?.into_iter().map(SignatureView::from).collect(),
            actions: progress.actions(),
            waiting_signatures: progress.waiting.into_iter().map(SignatureView::from).collect(),
            outcome: outcome(db, &row)?,
            document: DocumentView::load(db, row, lang)?,
            steps,
            annulment_reason,
            children,
        })
    }
}

impl From<SignatureRow> for SignatureView {
    fn from(row: SignatureRow) -> Self {
        Self {
            id: row.id,
            document: row.document_id,
            participant: row.participant,
            signer: row.signer,
            signer_inn: row.signer_inn,
            state: row.state,
            decided_by: row.decided_by,
            decided_at: row.decided_at.map(utc),
        }
    }
}

/// What the document's second title decides, if it has one that counts.
pub fn outcome(db: &mut Db, document: &DocumentRow) -> StoreResult<Option<Acceptance>> {
    for taken in documents::steps_on(db, document.id)? {
        if taken.step.action == StepAction::Title
            && taken.message_state != MessageState::Failed
            && best_state(&signatures_of_step(db, document, &taken)?).counts()
        {
            return Ok(info_of(db, &taken.step)?.outcome());
        }
    }
    Ok(None)
}

fn text_of(db: &mut Db, step: &StepRow) -> StoreResult<Option<String>> {
    Ok(match step.action {
        StepAction::Refuse | StepAction::Clarify | StepAction::Annul | StepAction::RejectAnnulment => {
            info_of(db, step)?.reason().map(str::to_owned)
        }
        StepAction::Title => info_of(db, step)?.remarks(),
        StepAction::Notice | StepAction::Sign | StepAction::AcceptAnnulment => None,
    })
}

/// Reads the signed document that the step was taken with.
fn info_of(db: &mut Db, step: &StepRow) -> StoreResult<DocumentInfo> {
    let made_id = step.made_id.ok_or(StoreError::Missing)?;
    let made = documents::find(db, made_id)?.ok_or(StoreError::Missing)?;
    Ok(DocumentInfo::of(&contents::load(db, made.content_id)?))
}
