"""An attribute that is worked out when it is first read."""

from collections.abc import Callable

from sdt_runtime.hints import TYPE_CHECKING, Any

__all__ = ["lazy"]

if TYPE_CHECKING:
    from functools import cached_property as lazy
else:

    class lazy:
        """As `cached_property`, whose lock would be much of the time that a short input takes."""

        def __init__(self, make: Callable[[Any], Any]) -> None:
            self._make, self._name, self.__doc__ = make, make.__name__, make.__doc__

        def __get__(self, instance: Any, owner: type) -> Any:
            if instance is None:
                return self
            value = self._make(instance)
            setattr(instance, self._name, value)
            return value
