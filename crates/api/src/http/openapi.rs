//! The OpenAPI document, made from the routes and the protos.

use prost_reflect::{FieldDescriptor, MessageDescriptor};
use serde_json::{Map, Value, json};

use super::route::{NDJSON, ReplyForm, Route};
use crate::json::descriptors;
use crate::json::schema::{comment, field_schema, message_schema};

pub(super) fn document(routes: &[Route]) -> Value {
    let mut paths = json!({});
    for route in routes {
        paths[route.path][route.method.as_str().to_ascii_lowercase()] = operation(route);
    }
    let ours = descriptors()
        .all_messages()
        .filter(|m| m.package_name() == "haggle.v1" && !m.is_map_entry());
    let mut schemas: Map<_, _> =
        ours.map(|message| (name(&message), message_schema(&message, reference))).collect();
    schemas.insert("Error".into(), error_schema());
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "haggle",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Offers and promotions. Replies are in snake_case. Requests may also be in \
                camelCase, with enums in any letter case and decimals as numbers.",
        },
        "security": [{"bearer": []}, {"basic": []}],
        "paths": paths,
        "components": {
            "schemas": schemas,
            "securitySchemes": {
                "bearer": {"type": "http", "scheme": "bearer", "description": "An API key as id:secret, or a JWT."},
                "basic": {"type": "http", "scheme": "basic", "description": "An API key's id and secret."},
            },
            "responses": {"Error": {
                "description": "The call failed.",
                "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
            }},
        },
    })
}

fn name(message: &MessageDescriptor) -> String {
    message.full_name().trim_start_matches("haggle.v1.").to_owned()
}

fn reference(message: &MessageDescriptor) -> Value {
    match message.full_name() {
        "google.protobuf.Empty" => json!({"type": "object"}),
        _ => json!({"$ref": format!("#/components/schemas/{}", name(message))}),
    }
}

fn operation(route: &Route) -> Value {
    let (rpc, input) = (&route.rpc, route.rpc.input());
    let resource = route.resource.as_ref().and_then(|field| field.kind().as_message().cloned());
    let path_names =
        || route.path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
    let in_path = |field: &FieldDescriptor| path_names().any(|name| name == field.name());

    let mut parameters: Vec<_> = path_names()
        .map(|name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string", "minLength": 1}}))
        .collect();
    if !route.takes_body() || resource.is_some() {
        let others = input
            .fields()
            .filter(|field| !in_path(field) && Some(field) != route.resource.as_ref());
        parameters.extend(others.map(
            |f| json!({"name": f.name(), "in": "query", "schema": field_schema(&f, reference)}),
        ));
    }
    parameters.push(json!({
        "name": "x-merchant-id",
        "in": "header",
        "description": "Needed when the credential names several merchants.",
        "schema": {"type": "string"},
    }));

    let reply = json!({"schema": reference(&rpc.output())});
    let content = match route.reply {
        ReplyForm::Json => json!({"application/json": reply}),
        ReplyForm::Progress => json!({"application/json": reply, NDJSON: reply}),
        ReplyForm::File(media_type) => json!({media_type: {}}),
    };
    let mut operation = json!({
        "operationId": rpc.name(),
        "tags": [rpc.parent_service().name()],
        "description": comment(&rpc.parent_file(), rpc.path()),
        "parameters": parameters,
        "responses": {"200": {"description": "Done.", "content": content}},
    });
    for status in ["400", "401", "403", "404", "409", "413", "429", "503"] {
        operation["responses"][status] = json!({"$ref": "#/components/responses/Error"});
    }
    if route.reply == ReplyForm::File("image/*") {
        operation["responses"]["304"] =
            json!({"description": "It still has the ETag in If-None-Match."});
        operation["responses"]["307"] =
            json!({"description": "The server is set to redirect to its bucket."});
    }
    if route.takes_body() {
        let schema = resource.as_ref().map(reference).unwrap_or_else(|| {
            let mut schema = message_schema(&input, reference);
            schema["properties"]
                .as_object_mut()
                .into_iter()
                .for_each(|all| all.retain(|name, _| path_names().all(|n| n != name)));
            schema
        });
        operation["requestBody"] = json!({"content": {"application/json": {"schema": schema}}});
        if route.file_limit().is_some() {
            let mut form = schema;
            form["properties"]["file"] = json!({"type": "string", "format": "binary"});
            form["required"] = json!(["file"]);
            operation["requestBody"]["content"]["multipart/form-data"] = json!({ "schema": form });
        }
    }
    operation
}

fn error_schema() -> Value {
    let text = |description: &str| json!({"type": "string", "description": description});
    let field = json!({
        "type": "object",
        "required": ["field", "description"],
        "properties": {"field": text("A path, such as cart.lines[2].quantity."), "description": text("The cause.")},
    });
    json!({
        "type": "object",
        "required": ["error"],
        "properties": {"error": {
            "type": "object",
            "required": ["code", "reason", "message", "fields"],
            "properties": {
                "code": text("The gRPC status, such as INVALID_ARGUMENT."),
                "reason": text("Stable, for programs, such as PRICE_CHANGED."),
                "message": text("For people."),
                "fields": {"type": "array", "items": field},
                "quote": {"$ref": "#/components/schemas/Quote", "description": "The new price, with PRICE_CHANGED."},
            },
        }},
    })
}
