from sdt_runtime import Place, error

INTEGER, BOOLEAN = "an integer", "a comparison"


def need(wanted: str, found: str, place: Place) -> None:
    if found != wanted:
        error(f"{wanted} is needed here, and this is {found}", at=place)


def integers(left: str, left_place: Place, right: str, right_place: Place) -> None:
    need(INTEGER, left, left_place)
    need(INTEGER, right, right_place)
