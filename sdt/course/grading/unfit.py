"""Why a translation fails a test."""


class Unfit(Exception):
    """Why a translation fails a test, in words for its author."""


class TooSlow(Unfit):
    pass


class Faulted(Unfit):
    """The program faults where it should halt."""


class Refused(Unfit):
    """The machine or an outside program does not take the code."""


class MachineFails(Unfit):
    """The code of the course's own machine raises an exception."""
