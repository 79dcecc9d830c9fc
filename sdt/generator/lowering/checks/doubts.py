"""The checks of a grammar's Python, in order. Each only warns, since the grammar may still work."""

from sdt.generator.lowering.checks.effects import warn_of_idle_statements
from sdt.generator.lowering.checks.helper_calls import warn_of_helper_calls
from sdt.generator.lowering.checks.included_names import warn_of_names_defined_twice
from sdt.generator.lowering.checks.rule_values import warn_of_values
from sdt.generator.lowering.checks.stores import warn_of_lost_stores
from sdt.generator.lowering.checks.survey import Survey
from sdt.generator.lowering.checks.unbound import warn_of_unbound_names


def warn_of_python(survey: Survey) -> None:
    warn_of_unbound_names(survey)
    warn_of_lost_stores(survey)
    warn_of_idle_statements(survey)
    warn_of_helper_calls(survey)
    warn_of_names_defined_twice(survey)
    warn_of_values(survey)
