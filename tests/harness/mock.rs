use axum::Router;

/// Serves on loopback until the test ends, and gives `http://127.0.0.1:PORT`.
pub(crate) async fn mock(routes: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move { axum::serve(listener, routes).await });
    address
}
