//! The floor: the same HTTP/2 and gRPC stack, which decodes the request and encodes a ready-made
//! reply. It checks no credential, prices nothing, and does not even copy the reply.

use std::convert::Infallible;
use std::path::Path;

use anyhow::Result;
use haggle_proto as pb;
use hyper_util::rt::{TokioExecutor, TokioIo};
use hyper_util::server::conn::auto;
use prost::Message;
use tokio::net::TcpListener;
use tonic::codec::{Codec, EncodeBuf, Encoder};
use tonic::{Request, Response, Status};
use tonic_prost::ProstDecoder;

use crate::server::{Database, Process};

pub(crate) fn start(database: &Database, replies: &[pb::Quote]) -> Result<Process> {
    let file = database.file(
        "replies",
        replies.iter().flat_map(Message::encode_length_delimited_to_vec).collect::<Vec<_>>(),
    )?;
    Process::start(std::process::Command::new(std::env::current_exe()?).arg("--floor").arg(file))
}

#[tokio::main]
pub(crate) async fn serve(file: &Path) -> Result<()> {
    let (file, mut replies) = (std::fs::read(file)?, Vec::new());
    let mut rest = file.as_slice();
    while !rest.is_empty() {
        replies.push(pb::Quote::decode_length_delimited(&mut rest)?);
    }
    let replies: &'static [pb::Quote] = replies.leak();
    let answer = move |request: Request<pb::QuoteRequest>| async move {
        let number =
            request.get_ref().cart.as_ref().and_then(|cart| cart.customer_id.parse::<usize>().ok());
        number
            .and_then(|number| replies.get(number))
            .map(Response::new)
            .ok_or_else(|| Status::not_found("no such cart"))
    };
    let service = hyper::service::service_fn(move |request| async move {
        Ok::<_, Infallible>(
            tonic::server::Grpc::new(ReadyMade).unary(tower::service_fn(answer), request).await,
        )
    });

    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("http://{}", listener.local_addr()?);
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        tokio::spawn(async move {
            auto::Builder::new(TokioExecutor::new())
                .serve_connection(TokioIo::new(stream), service)
                .await
        });
    }
}

struct ReadyMade;

impl Codec for ReadyMade {
    type Encode = &'static pb::Quote;
    type Decode = pb::QuoteRequest;
    type Encoder = Self;
    type Decoder = ProstDecoder<pb::QuoteRequest>;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self::Decoder {
        ProstDecoder::new(Default::default())
    }
}

impl Encoder for ReadyMade {
    type Item = &'static pb::Quote;
    type Error = Status;

    fn encode(&mut self, reply: Self::Item, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        reply.encode(buffer).map_err(|error| Status::internal(error.to_string()))
    }
}
