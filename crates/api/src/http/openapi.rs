//! The OpenAPI document, made from the routes and the protos.

use std::collections::BTreeMap;

use haggle_wire::json::schema::{comment, field_schema, message_schema};
use prost_reflect::{FieldDescriptor, MessageDescriptor};
use serde_json::{Map, Value, json};

use super::route::{NDJSON, ReplyForm, Route};

pub(super) fn document(routes: &[Route]) -> Value {
    let mut paths = json!({});
    for route in routes {
        paths[route.path][route.method.as_str().to_ascii_lowercase()] = operation(route);
    }
    let mut schemas = schemas(routes);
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

/// Only those that a route names: a generator would give the others names that it also needs.
fn schemas(routes: &[Route]) -> Map<String, Value> {
    let resources = with_their_parts(routes.iter().filter_map(Route::resource_message).collect());
    let replies = routes.iter().filter(|route| !matches!(route.reply, ReplyForm::File(_)));
    let mut named: Vec<_> = replies.map(|route| route.rpc.output()).collect();
    named.extend(routes.iter().flat_map(|route| parts(&route.rpc.input())));
    let schema = |(name, message): (String, MessageDescriptor)| {
        let mut schema = message_schema(&message, reference);
        if let Some(fields) = schema["properties"].as_object_mut()
            && resources.contains_key(&name)
        {
            fields.values_mut().for_each(allow_null);
        }
        (name, schema)
    };
    with_their_parts(named).into_iter().map(schema).collect()
}

fn parts(message: &MessageDescriptor) -> Vec<MessageDescriptor> {
    message.fields().filter_map(|field| field.kind().as_message().cloned()).collect()
}

fn with_their_parts(mut waiting: Vec<MessageDescriptor>) -> BTreeMap<String, MessageDescriptor> {
    let mut found = BTreeMap::new();
    while let Some(message) = waiting.pop() {
        let is_ours = message.package_name() == "haggle.v1" && !message.is_map_entry();
        if is_ours && found.insert(name(&message), message.clone()).is_none() {
            waiting.extend(parts(&message));
        }
    }
    found
}

/// In an update, null clears a field. Saying so also keeps Java's clients from starting each list
/// as `[]`, which would clear it in every update.
fn allow_null(field: &mut Value) {
    if let Some(target) = field.as_object_mut().and_then(|field| field.remove("$ref")) {
        field["anyOf"] = json!([{"$ref": target}, {"type": "null"}]);
        return;
    }
    field["type"] = json!([field["type"], "null"]);
    if let Some(Value::Array(names)) = field.get_mut("enum") {
        names.push(Value::Null);
    }
    if let Some(map_values) = field.get_mut("additionalProperties") {
        allow_null(map_values);
    }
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
    let resource = route.resource_message();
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

    let mut operation = json!({
        "operationId": rpc.name(),
        "tags": [rpc.parent_service().name()],
        "description": comment(&rpc.parent_file(), rpc.path()),
        "parameters": parameters,
        "responses": responses(route),
    });
    if route.takes_body() {
        let schema = resource.as_ref().map(reference).unwrap_or_else(|| {
            let mut schema = message_schema(&input, reference);
            schema["properties"]
                .as_object_mut()
                .into_iter()
                .for_each(|all| all.retain(|name, _| path_names().all(|n| n != name)));
            schema
        });
        operation["requestBody"] = request_body(route, schema);
    }
    operation
}

/// Each body and each reply has one media type, since generators mix up several. The others that
/// a route takes or gives are told in words.
fn request_body(route: &Route, mut schema: Value) -> Value {
    if route.file_limit().is_none() {
        return json!({"content": {"application/json": {"schema": schema}}});
    }
    schema["properties"]["file"] = json!({"type": "string", "format": "binary"});
    schema["required"] = json!(["file"]);
    json!({
        "description": "The same fields may be sent as JSON, with the file in base64.",
        "content": {"multipart/form-data": {"schema": schema}},
    })
}

fn responses(route: &Route) -> Value {
    let done = |description: &str, media_type: &str, schema: Value| json!({"200": {"description": description, "content": {media_type: {"schema": schema}}}});
    let reply = reference(&route.rpc.output());
    let mut responses = match route.reply {
        ReplyForm::Json => done("Done.", "application/json", reply),
        ReplyForm::Progress => {
            let streamed = format!("Done. With `Accept: {NDJSON}`, a line of JSON for each step.");
            done(&streamed, "application/json", reply)
        }
        ReplyForm::Lines => done("A line of JSON for each message, without end.", NDJSON, reply),
        // As a string, Java's client would read a CSV file as JSON.
        ReplyForm::File(file) => {
            done("The file.", file, json!({"type": "string", "format": "binary"}))
        }
    };
    if route.reply == ReplyForm::File("image/*") {
        responses["304"] = json!({"description": "It still has the ETag in If-None-Match."});
        responses["307"] = json!({"description": "The server is set to redirect to its bucket."});
    }
    for status in ["400", "401", "403", "404", "409", "413", "429", "503"] {
        responses[status] = json!({"$ref": "#/components/responses/Error"});
    }
    responses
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
