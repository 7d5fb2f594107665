"""The methods. Each is a generator that reads like its textbook page and yields its steps."""

from ..core.method import Method


def public_methods() -> dict[str, Method]:
    """The methods by name. `optlab/__init__.py` is the one place that lists them."""
    import optlab  # not at the top: it is still loading when this package is imported

    return {name: value for name, value in vars(optlab).items() if isinstance(value, Method)}
