from benchmarks.mutants import ROOT, faults


def test_every_planted_fault_still_finds_its_place():
    assert [fault for fault in faults() if (ROOT / fault.path).read_text("utf-8").count(fault.right) != 1] == []
