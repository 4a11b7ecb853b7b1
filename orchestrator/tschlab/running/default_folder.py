"""Where results go when the user does not say."""

import hashlib
import json
import logging
from pathlib import Path

from tschlab.campaign.loader import Campaign
from tschlab.inputs.document import parse_stored_yaml
from tschlab.store.folder import CampaignFolder

_log = logging.getLogger("tschlab")


def _question(text: str) -> str:
    """A digest of what a campaign simulates, without how often or how it is drawn."""
    data = parse_stored_yaml(text)
    parts = [data.get(key) or None for key in ("seed", "scenario", "variants", "sweep")]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:8]


def default_folder(campaign: Campaign) -> Path:
    """results/NAME. Campaigns without a name have only their content to be told apart by."""
    path = Path("results", campaign.name)
    if campaign.is_named:
        return path
    question = _question(campaign.text)
    own, first = path.with_name(f"{path.name}-{question}"), CampaignFolder(path).read_previous()
    if not own.exists() and (first is None or _question(first.campaign) == question):
        return path
    _log.warning("%s holds another campaign, so this one is in %s", path, own)
    return own
