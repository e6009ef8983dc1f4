"""A pytest plugin that keeps only the first case of each test."""


def pytest_collection_modifyitems(items):
    first = {}
    for item in items:
        first.setdefault((item.path, item.originalname), item)
    items[:] = first.values()
