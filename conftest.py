import pytest


def pytest_collectstart(collector):
    """nbval compares a chart by its plain-text summary of the data: the JSON holds every last bit of every float."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("application/vnd.plotly.v1+json",)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In a parallel run, a notebook's cells stay together, and so do tests that share a module's fixture."""
    for item in items:
        definitions = getattr(getattr(item, "_fixtureinfo", None), "name2fixturedefs", {}).values()
        if item.path.suffix == ".ipynb" or any(found[-1].scope == "module" for found in definitions):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
