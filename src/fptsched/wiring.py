"""Gives the model what it needs from files and reports, which it may not import. The heavy ones load on first use."""

from typing import Any

from fptsched.formats import documents
from fptsched.model import services
from fptsched.model.jobs import Job
from fptsched.model.problems import Problem
from fptsched.model.results import Result


class _Services:
    problem_to_json = staticmethod(documents.problem_to_json)
    result_to_json = staticmethod(documents.result_to_json)

    def jobs_from_frame(self, frame: Any, kind: str, machines: list[str]) -> list[Job]:
        from fptsched.formats.frames import jobs_from_frame

        return jobs_from_frame(frame, kind, machines)

    def result_frame(self, problem: Problem, result: Result) -> Any:
        from fptsched.formats.frames import frame_from_rows
        from fptsched.report.rows import result_rows

        return frame_from_rows(*result_rows(problem, result))

    def notebook_page(self, problem: Problem, result: Result) -> str:
        from fptsched.report.page import notebook_frame

        return notebook_frame(problem, result)


services.provided = _Services()
