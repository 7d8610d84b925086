//! The settings by which `serve` and `worker` run with nobody watching. An empty one counts as not set.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::actions::accounts::single_sign_on::Provider;
use crate::actions::backups::BackupPlan;
use crate::actions::causes::MeaningReader;
use crate::actions::delivery::Mailer;
use crate::actions::folder::WatchedFolder;
use crate::actions::operations::Timetable;
use crate::jobs::Duties;

#[derive(Args)]
#[command(next_help_heading = "Running unattended")]
pub struct DutySettings {
    /// Import every file that is put in this folder
    #[arg(long, value_name = "DIR", env = "ONWING_WATCH")]
    watch: Option<String>,
    /// The mail server, such as smtps://name:password@host. If it holds a password, it is safer to
    /// set it in the environment
    #[arg(
        long,
        value_name = "URL",
        env = "ONWING_SMTP_URL",
        hide_env_values = true
    )]
    smtp_url: Option<String>,
    /// The sender of the mails, such as "onwing <onwing@airline.example>"
    #[arg(long, value_name = "ADDRESS", env = "ONWING_MAIL_FROM")]
    mail_from: Option<String>,
    /// Write scheduled backups to this folder
    #[arg(long, value_name = "DIR", env = "ONWING_BACKUPS")]
    backups: Option<String>,
    /// When to back up: a time of day, or a cron expression
    #[arg(long, value_name = "WHEN", env = "ONWING_BACKUP_AT", default_value = "01:30", value_parser = Timetable::parse)]
    backup_at: Timetable,
    /// How many scheduled backups to keep
    #[arg(long, value_name = "N", env = "ONWING_KEEP_BACKUPS", default_value_t = 14, value_parser = clap::value_parser!(u16).range(1..))]
    keep_backups: u16,
    /// Sort causes with the help of this sentence-embedding model, which compares texts by meaning.
    /// Give its name on Hugging Face's hub, or a folder
    #[arg(long, value_name = "NAME_OR_FOLDER", env = "ONWING_CAUSE_MODEL")]
    cause_model: Option<String>,
}

impl DutySettings {
    /// The demo must never take the real records' files, nor push their backups out.
    pub fn duties(self, is_demo: bool) -> Result<Duties> {
        let folder = |path| given(path).filter(|_| !is_demo).map(PathBuf::from);
        let mailer = given(self.smtp_url).map(|url| {
            Mailer::new(
                &url,
                &given(self.mail_from)
                    .context("a mail server needs a sender too; set ONWING_MAIL_FROM")?,
            )
        });
        Ok(Duties {
            mailer: mailer.transpose()?,
            folder: folder(self.watch)
                .as_deref()
                .map(WatchedFolder::open)
                .transpose()?,
            backups: folder(self.backups).map(|folder| BackupPlan {
                folder,
                timetable: self.backup_at,
                keep: self.keep_backups.into(),
            }),
            cause_model: given(self.cause_model).map(|name| MeaningReader::new(name).into()),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Single sign-on")]
pub struct SignOnSettings {
    /// The address of an OpenID Connect provider, exactly as the provider gives it (its issuer URL)
    #[arg(long, value_name = "URL", env = "ONWING_OIDC_ISSUER")]
    oidc_issuer: Option<String>,
    /// The client ID that the provider gave to onwing
    #[arg(long, value_name = "ID", env = "ONWING_OIDC_CLIENT_ID")]
    oidc_client_id: Option<String>,
    /// The client secret, if there is one. It is safer to set it in the environment
    #[arg(
        long,
        value_name = "SECRET",
        env = "ONWING_OIDC_CLIENT_SECRET",
        hide_env_values = true
    )]
    oidc_client_secret: Option<String>,
    /// The scopes to ask for besides openid
    #[arg(
        long,
        value_name = "SCOPES",
        env = "ONWING_OIDC_SCOPES",
        default_value = "profile email"
    )]
    oidc_scopes: String,
    /// The claim that gives the role, such as groups or realm_access.roles
    #[arg(
        long,
        value_name = "CLAIM",
        env = "ONWING_OIDC_ROLE_CLAIM",
        default_value = "roles"
    )]
    oidc_role_claim: String,
    /// Which values give which role, such as "planner=Stores;admin=IT". By default, each role's own
    /// name gives that role
    #[arg(long, value_name = "ROLE=VALUE;...", env = "ONWING_OIDC_ROLES")]
    oidc_roles: Option<String>,
}

impl SignOnSettings {
    pub fn provider(self) -> Result<Option<Provider>> {
        let Some(issuer) = given(self.oidc_issuer) else {
            return Ok(None);
        };
        let role = |pair: &str| {
            let (role, value) = pair
                .split_once('=')
                .with_context(|| format!("ONWING_OIDC_ROLES: write \"{pair}\" as ROLE=VALUE"))?;
            let role = role
                .parse()
                .map_err(|why| anyhow::anyhow!("ONWING_OIDC_ROLES: {why}"))?;
            Ok((role, value.trim().to_owned()))
        };
        let pairs = self
            .oidc_roles
            .iter()
            .flat_map(|it| it.split(';'))
            .filter(|it| !it.trim().is_empty());
        let provider = Provider {
            issuer,
            client_id: given(self.oidc_client_id)
                .context("single sign-on needs ONWING_OIDC_CLIENT_ID too")?,
            client_secret: given(self.oidc_client_secret),
            scopes: self
                .oidc_scopes
                .split_whitespace()
                .filter(|it| *it != "openid")
                .map(Into::into)
                .collect(),
            role_claim: self.oidc_role_claim,
            roles: pairs.map(role).collect::<Result<_>>()?,
        };
        provider.checked().map(Some)
    }
}

pub fn given(setting: Option<String>) -> Option<String> {
    setting.filter(|it| !it.is_empty())
}
