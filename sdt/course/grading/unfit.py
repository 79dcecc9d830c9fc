"""Why a translation fails a test."""


class Unfit(Exception):
    """Why a translation fails a test, in words for its author."""


class TooSlow(Unfit):
    pass
