"""The language server: the protocol's requests, answered from a `Document`."""

from __future__ import annotations

import gc
from functools import lru_cache

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from eprime import __version__
from eprime.editor.document import Document, is_declaration, occurrences
from eprime.editor.words import CONSTANTS, ENUM_WORDS, KEYWORDS, TYPE_WORDS, callable_docs
from eprime_dialects.support.errors import Diagnostic, Position, UsageError
from eprime_frontend.analysis import Symbol

# pygls would apply a partial change by Python's idea of a line, which a form feed also ends.
server = LanguageServer(
    "eprime-lsp", __version__, text_document_sync_kind=lsp.TextDocumentSyncKind.Full
)

_analysed = lru_cache(maxsize=8)(Document)
_SYMBOL_KINDS = {
    "find": lsp.SymbolKind.Variable,
    "function": lsp.SymbolKind.Function,
    "member": lsp.SymbolKind.EnumMember,
}
_Cursor = (
    lsp.HoverParams
    | lsp.DefinitionParams
    | lsp.ReferenceParams
    | lsp.RenameParams
    | lsp.CompletionParams
)


def serve() -> None:
    """Garbage is collected after each reply to an edit, and so never while the user waits."""
    Document("", "find x : bool such that allDiff([x])")  # loads the parser and the checker
    gc.freeze()
    gc.disable()
    server.start_io()


class _View:
    """An open document, with positions in the units that the client counts in."""

    def __init__(self, uri: str) -> None:
        self.uri = uri
        self._open = server.workspace.get_text_document(uri)
        self.version = self._open.version
        self.document = _analysed(uri, self._open.source)

    def cursor(self, params: _Cursor) -> tuple[int, int]:
        codec = self._open.position_codec
        place = codec.position_from_client_units(self.document.lines, params.position)
        return place.line + 1, place.character + 1

    def symbol(self, params: _Cursor) -> Symbol | None:
        return self.document.symbol_at(*self.cursor(params))

    def span(self, place: Position | None) -> lsp.Range:
        _, line, column, end_line, end_column, _ = place or Position("", 1, 1)
        end = self._position(end_line or line, end_column or column + 1)
        return lsp.Range(self._position(line, column), end)

    def _position(self, line: int, column: int) -> lsp.Position:
        before = "".join(self.document.lines[line - 1 : line])[: column - 1]
        return lsp.Position(line - 1, self._open.position_codec.client_num_units(before))

    def locations(self, symbol: Symbol | None) -> list[lsp.Location]:
        places = occurrences(symbol) if symbol else []
        return [lsp.Location(self.uri, self.span(place)) for place in places]

    def diagnostic(self, found: Diagnostic) -> lsp.Diagnostic:
        kinds = lsp.DiagnosticSeverity
        calls = [found.position.call] if found.position and found.position.call else []
        places = [lsp.Location(self.uri, self.span(call)) for call in calls]
        return lsp.Diagnostic(
            self.span(found.position),
            found.message + (f"\nhint: {found.hint}" if found.hint else ""),
            kinds.Warning if found.severity == "warning" else kinds.Error,
            source="eprime",
            related_information=[
                lsp.DiagnosticRelatedInformation(p, "called here") for p in places
            ],
        )


@server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
@server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
def check(params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams) -> None:
    view = _View(params.text_document.uri)
    diagnostics = list(map(view.diagnostic, view.document.diagnostics))
    published = lsp.PublishDiagnosticsParams(view.uri, diagnostics, view.version)
    server.text_document_publish_diagnostics(published)
    gc.collect()


@server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
def forget(params: lsp.DidCloseTextDocumentParams) -> None:
    published = lsp.PublishDiagnosticsParams(params.text_document.uri, [])
    server.text_document_publish_diagnostics(published)


@server.feature(lsp.TEXT_DOCUMENT_HOVER)
def hover(params: lsp.HoverParams) -> lsp.Hover | None:
    view = _View(params.text_document.uri)
    text = view.document.description_at(*view.cursor(params))
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, text)) if text else None


@server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
def definition(params: lsp.DefinitionParams) -> list[lsp.Location]:
    view = _View(params.text_document.uri)
    return view.locations(view.symbol(params))[:1]


@server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
    view = _View(params.text_document.uri)
    return view.locations(view.symbol(params))[0 if params.context.include_declaration else 1 :]


@server.feature(lsp.TEXT_DOCUMENT_RENAME)
def rename(params: lsp.RenameParams) -> lsp.WorkspaceEdit | None:
    view = _View(params.text_document.uri)
    if (symbol := view.symbol(params)) is None:
        return None
    try:
        view.document.check_rename(symbol, params.new_name)
    except UsageError as error:
        raise JsonRpcInvalidParams(str(error)) from None
    edits = [lsp.TextEdit(place.range, params.new_name) for place in view.locations(symbol)]
    return lsp.WorkspaceEdit({view.uri: edits})


@server.feature(lsp.TEXT_DOCUMENT_COMPLETION)
def complete(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    view, kinds = _View(params.text_document.uri), lsp.CompletionItemKind
    items = [
        lsp.CompletionItem(word, kind=kinds.Keyword)
        for word in (*KEYWORDS, *TYPE_WORDS, ENUM_WORDS, *CONSTANTS)
    ]
    items += [
        lsp.CompletionItem(name, kind=kinds.Function, documentation=text)
        for name, text in callable_docs().items()
    ]
    items += [
        lsp.CompletionItem(symbol.name, kind=kinds.Variable, detail=symbol.declaration)
        for symbol in view.document.visible_at(*view.cursor(params))
    ]
    return list({item.label: item for item in items}.values())


@server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def outline(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
    view = _View(params.text_document.uri)
    return [
        lsp.DocumentSymbol(
            symbol.name,
            _SYMBOL_KINDS.get(symbol.role, lsp.SymbolKind.Constant),
            view.span(symbol.position),
            view.span(symbol.position),
            detail=symbol.declaration,
        )
        for symbol in filter(is_declaration, view.document.symbols)
    ]
