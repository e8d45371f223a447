"""Check any answer to Backup Functions, and find the bug in any solver."""

__all__ = [
    "BackupCase",
    "Failure",
    "Mismatch",
    "Report",
    "brute_force",
    "compare",
    "stress",
    "verify",
    "verify_chunks",
]

TYPE_CHECKING = False  # pytest imports this package on every run: keep it light
if TYPE_CHECKING:
    from crosscheck.campaign.stress import stress
    from crosscheck.checking.answers import compare, verify
    from crosscheck.checking.brute import brute_force
    from crosscheck.checking.chunks import verify_chunks
    from crosscheck.failure import Failure
    from crosscheck.fixture import BackupCase
    from crosscheck.proof import Mismatch
    from crosscheck.report import Report
else:
    from fast_solver.problem.lazy import exports

    __getattr__, __dir__ = exports(
        __name__,
        **{
            "campaign.stress": ["stress"],
            "checking.answers": ["compare", "verify"],
            "checking.brute": ["brute_force"],
            "checking.chunks": ["verify_chunks"],
        },
        failure=["Failure"],
        fixture=["BackupCase"],
        proof=["Mismatch"],
        report=["Report"],
    )
