//! What a server does besides answering. Every job is safe on several servers at once.

mod backlog;
pub(crate) mod turns;

use std::time::Duration;

use tokio::task::JoinSet;

use crate::{App, Result};

impl App {
    /// Starts keeping the caches fresh and tidying up. Dropping the set stops it all.
    pub async fn start_jobs(&self) -> Result<JoinSet<()>> {
        let horizon = self.0.background.clone().query(|session| Ok(session.horizon()?)).await?;
        let mut jobs = JoinSet::new();
        jobs.spawn(self.clone().watch(horizon));
        jobs.spawn(self.clone().expire_offers_daily());
        jobs.spawn(self.clone().wake_watches());
        jobs.spawn(self.clone().dispatch_webhooks());
        self.every(1, &mut jobs, |app| async move { app.announce_milestones().await });
        let seconds = self.0.keep_events_for.as_secs().clamp(1, 60);
        self.every(seconds, &mut jobs, |app| async move { app.prune_events().await });
        self.every(60, &mut jobs, |app| async move { app.sweep_files().await.map(drop) });
        self.every(1, &mut jobs, |app| async move { app.expire_holds().await.map(drop) });
        self.every(60, &mut jobs, |app| async move { app.discard_stalled_codes().await });
        self.every(60, &mut jobs, |app| async move { app.forget_old_releases().await });
        self.every(60, &mut jobs, |app| async move { app.forget_old_forms().await });
        self.every(1, &mut jobs, |app| async move { app.file_outboxes().await });
        self.every(1, &mut jobs, |app| async move { app.enter_journals().await });
        self.every(5, &mut jobs, |app| async move { app.complete_old_orders().await });
        self.every(60, &mut jobs, |app| async move { app.prune_carts().await });
        self.every(5, &mut jobs, |app| async move {
            tokio::task::block_in_place(|| app.trim_caches());
            Ok(())
        });
        self.every(10, &mut jobs, |app| async move {
            if let Some(jwt) = &app.0.access.jwt {
                jwt.keep_fresh().await;
            }
            Ok(())
        });
        Ok(jobs)
    }

    /// Runs a job now, and again after each pause.
    fn every<F>(&self, seconds: u64, jobs: &mut JoinSet<()>, job: fn(App) -> F)
    where
        F: Future<Output = Result<()>> + Send + 'static,
    {
        let app = self.clone();
        jobs.spawn(async move {
            loop {
                app.log_job(job(app.clone()).await);
                tokio::time::sleep(Duration::from_secs(seconds)).await;
            }
        });
    }

    pub(crate) fn log_job(&self, outcome: Result<()>) {
        // The watcher has said that the database is away; once is enough.
        if let (Err(error), true) = (outcome, self.is_ready()) {
            tracing::warn!(%error, "a background job failed, and will run again");
            error.log();
        }
    }
}
