def pytest_collectstart(collector):
    """nbval compares a chart by its plain-text summary of the data: the JSON holds every last bit of every float."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("application/vnd.plotly.v1+json",)
