"""What the model's conveniences, such as `to_json`, need from the layers above it. `fptsched.wiring` provides it."""

from typing import Any, Protocol


class Services(Protocol):
    def problem_to_json(self, problem: Any) -> str: ...

    def result_to_json(self, result: Any) -> str: ...

    def jobs_from_frame(self, frame: Any, kind: str, machines: list[str]) -> list[Any]: ...

    def result_frame(self, problem: Any, result: Any) -> Any: ...

    def notebook_page(self, problem: Any, result: Any) -> str: ...


provided: Services
