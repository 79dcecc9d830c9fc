"""Gives a sly lexer's tokens their places, and its actions their helpers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from itertools import chain
from types import SimpleNamespace

from sdt_runtime.hints import Any
from sdt_runtime.parsing.lexicon import INITIAL, Lexicon
from sdt_runtime.parsing.modes import stopped_iteration
from sdt_runtime.parsing.splicing.controls import MOST_RETURNS, Terminated, check_length, stalled
from sdt_runtime.parsing.stepping import SteppingScanner
from sdt_runtime.parsing.tables import END, INVALID, UNREAD, Tables, Token
from sdt_runtime.text.source import Source

TokenAction = Callable[[Any, Any], Any]
_SCANNER = "sdt scanner"  # among a lexer's attributes, where no token can have the name


def watch_actions(lexer_class: Any) -> None:
    """From now on, the scanner that has made a lexer knows which action is running."""

    def watched(action: TokenAction) -> TokenAction:
        @wraps(action)
        def run(lexer: Any, token: Any) -> Any:
            scanner = vars(lexer).get(_SCANNER)
            return scanner.run_action(action, token) if scanner else action(lexer, token)

        return run

    actions = lexer_class._token_funcs
    actions.update({name: watched(action) for name, action in actions.items()})


class SlyScanner(SteppingScanner):
    """Only the marks and the stack of modes are its base's: sly's `tokenize` does the scanning."""

    def __init__(
        self,
        lexers: Mapping[str, Any],
        types: Sequence[str],
        lexicon: Lexicon,
        tables: Tables,
        source: Source,
    ) -> None:
        """`lexers` has a class for each mode, and `types` has sly's name for each kind."""
        super().__init__(lexicon, tables, source)
        self._lexers, self._types = lexers, types
        self.actions = [
            x.__wrapped__ for each in lexers.values() for x in each._token_funcs.values()
        ]
        self._lexer = lexers[INITIAL]()
        vars(self._lexer).update({_SCANNER: self, "error": self._invalid})
        self._home = self.mode  # the one in which the search for the next token began
        self._opened: int | None = None
        self._token: Any = None  # whose action is running
        self._returned, self._returns = -1, 0
        self._is_terminated = False

    def tokens(self) -> Iterator[Token]:
        """UNREAD comes before each token, with the mark that the token will have."""
        kinds = {name: kind for kind, name in enumerate(self._types)}
        mark = self.first_mark
        scanned = chain(self._lexer.tokenize(self.source.text), self._endings())
        while True:
            yield UNREAD, None, mark
            self._home, self._opened = self.mode, None
            if self._is_terminated or (token := next(scanned, None)) is None:
                break
            mark[1:] = token.index, token.end
            yield kinds[token.type], token.value, mark
            mark = [token.end] * 3
        yield END, "", mark

    def _endings(self) -> Iterator[Any]:
        """The tokens of `<<EOF>>`, which is a lexer's method `at_end`."""
        ended, end = [], len(self.source.text)
        while self.mode.ending is not None and self.mode not in ended and not self._is_terminated:
            ended.append(self.mode)
            said, token = len(self.diagnostics), SimpleNamespace(value="", index=end, end=end)
            result = self.run_action(type(self._lexer).at_end, token)
            # The action's own error takes the place of that for an unfinished mode.
            is_wrong = self.diagnostics[said:] and self.diagnostics[-1].severity == "error"
            if is_wrong and self.unfinished():
                self._failure = self.diagnostics.pop()
            if result:
                yield result

    def tokens_again(self) -> None:
        return None

    def _invalid(self, token: Any) -> Any:
        token.type, token.value = self._types[INVALID], token.value[0]
        self._lexer.index += 1
        return token

    def run_action(self, action: TokenAction, token: Any) -> Any:
        if self.mode is self._home:
            self._opened = token.index
        self._token, self.cooked_kind = token, UNREAD
        self.running_action = [token.index, token.index, token.end]
        try:
            result = action(self._lexer, token)
        except StopIteration as stop:
            raise stopped_iteration(stop) from stop
        except Terminated:
            self._lexer.index, self.cooked_kind, result = len(self.source.text), UNREAD, None
        self.running_action = None
        if self.cooked_kind != UNREAD:  # by set_token()
            token.type, result = self._types[self.cooked_kind], token
        # A token pieced together inside a mode starts where that mode was entered.
        if self._opened is not None and self.mode is self._home:
            token.index, self._opened = self._opened, None
        return result

    def _switch_to(self, name: str) -> None:
        super()._switch_to(name)
        self._lexer.begin(self._lexers[name])

    def yyless(self, n: int) -> None:
        mark, token = self.running_action, self._token
        if mark is None:
            raise RuntimeError("yyless() works only in the action of a %token or an %ignore")
        check_length(n, token.end - token.index)
        if type(token.value) is str and token.value == self.text_of(mark):
            token.value = token.value[:n]
        self._lexer.index = token.end = mark[2] = token.index + n
        self._returns = self._returns + 1 if token.end == self._returned else 0
        self._returned = token.end
        if self._returns == MOST_RETURNS:
            raise stalled()

    def yyterminate(self) -> None:
        self._is_terminated = True
        if self.running_action is not None:
            raise Terminated
