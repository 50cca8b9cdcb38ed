"""What the model's conveniences, such as `to_json`, need from the layers above it. `fptsched.wiring` provides it."""

from typing import Any, Protocol


class Services(Protocol):
    def problem_to_json(self, problem: Any) -> str: ...

    def result_to_json(self, result: Any) -> str: ...

    def read_frame(self, problem: Any, frame: Any, start: Any, unit: Any) -> Any:
        """The jobs, of a frame or as given. It may fill in fields of the problem, which has all but its jobs."""

    def result_frame(self, problem: Any, result: Any) -> Any: ...

    def result_text(self, problem: Any, result: Any) -> str: ...

    def notebook_page(self, problem: Any, result: Any) -> str: ...


provided: Services
