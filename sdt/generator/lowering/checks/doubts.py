"""The checks of a grammar's Python, in order. Each only warns, since the grammar may still work."""

from sdt.generator.lowering.checks.effects import warn_of_idle_statements
from sdt.generator.lowering.checks.helper_calls import warn_of_helper_calls
from sdt.generator.lowering.checks.included_names import warn_of_names_defined_twice
from sdt.generator.lowering.checks.keywords import warn_of_keywords
from sdt.generator.lowering.checks.literal_values import warn_of_literal_values
from sdt.generator.lowering.checks.lost_results import warn_of_lost_results
from sdt.generator.lowering.checks.rule_values import warn_of_values
from sdt.generator.lowering.checks.stores import warn_of_lost_stores
from sdt.generator.lowering.checks.survey import Survey
from sdt.generator.lowering.checks.token_texts import warn_of_token_texts
from sdt.generator.lowering.checks.unbound import warn_of_unbound_names
from sdt.generator.lowering.checks.unfilled_strings import warn_of_unfilled_strings
from sdt.generator.lowering.checks.value_flow import ValueFlow
from sdt.generator.lowering.checks.wrong_objects import warn_of_wrong_objects


def warn_of_python(survey: Survey) -> None:
    warn_of_unbound_names(survey)
    warn_of_lost_stores(survey)
    warn_of_idle_statements(survey)
    warn_of_helper_calls(survey)
    warn_of_names_defined_twice(survey)
    warn_of_values(survey)
    warn_of_unfilled_strings(survey)
    warn_of_wrong_objects(survey)
    flow = ValueFlow(survey)
    warn_of_lost_results(flow)
    warn_of_token_texts(flow)
    warn_of_literal_values(flow)
    warn_of_keywords(flow)
