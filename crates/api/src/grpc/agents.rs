use haggle_app::Permission;
use haggle_domain::offer::prompt_block;
use haggle_domain::{Faults, Named};
use haggle_proto as pb;
use haggle_proto::agent_service_server::AgentService;
use haggle_wire::json;
use pb::get_agent_context_request::Mode;
use tonic::{Request, Response};

use super::{Reply, open};
use crate::Api;
use crate::error::OrStatus;
use crate::tools::Tool;

#[tonic::async_trait]
impl AgentService for Api {
    async fn get_agent_context(
        &self,
        request: Request<pb::GetAgentContextRequest>,
    ) -> Reply<pb::AgentContext> {
        let (caller, request) = open(request)?;
        // An agent that may only price carts gets that tool, and no block.
        let offers = match caller.may(Permission::QuoteCreate) && !caller.may(Permission::OfferList)
        {
            true => Vec::new(),
            false => self.app.offers_for_agents(&caller, request.contact_tags).await.or_status()?,
        };
        let mode = Mode::try_from(request.mode)
            .map_err(|_| Faults::one("mode", "is not a known value"))
            .or_status()?;
        let block = prompt_block(offers.iter().map(|offer| &offer.details));
        let gap = if request.system_prompt.is_empty() || block.is_empty() { "" } else { "\n\n" };
        let tools = Tool::allowed(&caller).map(|tool| pb::Tool {
            name: tool.name().into(),
            description: tool.description(mode == Mode::Voice),
            input_schema: Some(json::to_struct(tool.input_schema())),
        });
        Ok(Response::new(pb::AgentContext {
            system_prompt: Some(format!("{}{gap}{block}", request.system_prompt)),
            prompt_block: Some(block),
            tools: tools.collect(),
        }))
    }

    async fn call_tool(
        &self,
        request: Request<pb::CallToolRequest>,
    ) -> Reply<pb::CallToolResponse> {
        let (caller, request) = open(request)?;
        let arguments = json::from_struct(request.arguments.unwrap_or_default());
        let result = Tool::find(&request.name)
            .or_status()?
            .call(&self.app, &caller, arguments)
            .await
            .or_status()?;
        Ok(Response::new(pb::CallToolResponse { result: Some(json::to_struct(result)) }))
    }
}
