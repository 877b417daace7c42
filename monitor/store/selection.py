"""Decide which versions someone means by a product, a survey, a well or an id."""

import pandas as pd

from monitor.errors import InputError
from monitor.site.loading import suggestion
from monitor.store.database import Store
from monitor.store.results import find_product, products_of, read_table, versions_holding
from monitor.store.surveys import find_survey
from monitor.store.versions import Version, find_version


class NoResult(InputError):
    """The request is sound, and the site holds no such result."""


def choose_versions(
    store: Store, product: str, survey: str | None = None, version: str | None = None, well: str | None = None
) -> list[Version]:
    """The named version, or else the current ones of the survey: by default, of the latest that has the product."""
    find_product(product)
    if version is not None:
        return [_named_version(store, product, survey, version)]
    holding = versions_holding(store, product)
    if survey is not None:
        surveyed = find_survey(store, survey)
        holding = [v for v in holding if v.well == surveyed.well and v.survey_id in (None, surveyed.id)]
    holding = [v for v in holding if well in (None, v.well)]
    if not holding:
        subject = f" for survey {survey!r}" if survey else f" for well {well!r}" if well else ""
        raise NoResult(f"{store.folder} has no current {product}{subject}. `vspmon status` says why.")
    of_wells = sorted({v.well for v in holding if v.survey_id is None})
    if len(of_wells) > 1:
        raise InputError(f"Several wells have {product}. Choose one with --well. {suggestion('', of_wells)}")
    return [v for v in holding if v.survey_id == holding[-1].survey_id]


def _named_version(store: Store, product: str, survey: str | None, version_id: str) -> Version:
    version = find_version(store, version_id)
    held = products_of(store, version.id)
    if product not in held:
        raise InputError(
            f"Version {version.id} holds {', '.join(held) or version.job}, and no {product}. Ask for one of those."
        )
    if survey is not None and version.survey not in (None, survey):
        raise InputError(f"Version {version.id} is of survey {version.survey!r}, not {survey!r}. Leave --survey out.")
    return version


def read_versions(store: Store, product: str, versions: list[Version]) -> pd.DataFrame:
    """The rows of several versions of a product, such as the estimates of both methods, as one table."""
    return pd.concat([read_table(store, product, version.id) for version in versions], ignore_index=True)
