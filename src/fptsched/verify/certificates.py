"""Recompute a bound, or an infeasibility, from its certificate."""

from fptsched.model.numbers import Number
from fptsched.model.problems import Balancing, Packing, Problem, rules_of
from fptsched.model.results import PROOF_KINDS, Proof
from fptsched.model.rules import ASSIGNMENT
from fptsched.verify import assignment_certificates, loads_certificates, one_machine_certificates
from fptsched.verify.faults import Uncheckable, require

THOROUGH = 5_000_000_000  # table cells that a certificate may take: several seconds


def certifies(problem: Problem, status: str, bound: Number | None, proof: Proof, allowance: int = THOROUGH) -> bool:
    """False for a proof of another kind, or one that is too large. Raises `InvalidSchedule` for a wrong one."""
    require(proof.get("kind") in PROOF_KINDS, "the bound has no proof of a known kind")
    try:
        if isinstance(problem, Balancing) and rules_of(problem) & ASSIGNMENT:
            assignment_certificates.check(problem, status, bound, proof, allowance)
        elif isinstance(problem, Balancing | Packing):
            loads_certificates.check(problem, status, bound, proof, allowance)
        else:
            one_machine_certificates.check(problem, status, bound, proof, allowance)
    except Uncheckable:
        return False
    return proof.kind == "certificate"
