"""`eprime-lsp` as a process, driven by a real client."""

import sysconfig
from pathlib import Path

import pytest

pytest.importorskip("pygls", reason="the lsp extra is not installed")

import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

pytestmark = [pytest.mark.asyncio, pytest.mark.installed]

URI = "file:///model.eprime"
DOCUMENT = lsp.TextDocumentIdentifier(URI)
MODEL = """\
language ESSENCE' 1.0
given n : int(1..)
find x : matrix indexed by [int(1..n)] of int(1..n)
letting gap(i, j) be |x[i] - x[j]|
such that allDiff(x), $ x
    forAll i : int(2..n) . gap(i, i - 1) > 1,
    forAll i : int(1..1000000000000) . x[1] != i + n
"""
SERVER = Path(sysconfig.get_path("scripts"), "eprime-lsp")


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=[str(SERVER)]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(lsp.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


async def diagnostics(client):
    await client.wait_for_notification(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    return list(client.diagnostics[URI])


async def open_model(client, text=MODEL):
    item = lsp.TextDocumentItem(URI, "eprime", 1, text)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    return await diagnostics(client)


def at(line, text):
    return lsp.Position(line, MODEL.splitlines()[line].index(text))


def starts(places):
    return [(place.range.start.line, place.range.start.character) for place in places]


async def test_every_error_is_shown_while_typing(client):
    assert await open_model(client) == []
    text = MODEL.replace("x[1]", "yx[1]").replace("allDiff", "zallDiff")
    changes = [lsp.TextDocumentContentChangeWholeDocument(text)]
    version = lsp.VersionedTextDocumentIdentifier(2, URI)
    client.text_document_did_change(lsp.DidChangeTextDocumentParams(version, changes))
    found = await diagnostics(client)
    assert starts(found) == [(4, 10), (6, 39)]
    assert "allDiff" in found[0].message and "yx" in found[1].message
    client.text_document_did_close(lsp.DidCloseTextDocumentParams(DOCUMENT))
    assert await diagnostics(client) == []


async def test_enums_and_decimals(client):
    lines = [
        'letting DAY be new type enum {"\U0001f600", Mon} given NURSE new type enum',
        "find x : matrix [NURSE, DAY] of decimal(1, 0..1)",
        'such that x["Bo", Mon] = 0.5, x[Mon, "\U0001f600"] = 1',
    ]
    [error] = await open_model(client, "\n".join(lines))
    assert "a name of NURSE is needed" in error.message
    member = lsp.Position(2, lines[2].index("Mon"))
    hover = await client.text_document_hover_async(lsp.HoverParams(DOCUMENT, member))
    assert "Mon : DAY" in hover.contents.value
    places = await client.text_document_definition_async(lsp.DefinitionParams(DOCUMENT, member))
    assert starts(places) == [(0, lines[0].index("Mon") + 1)]  # The emoji is two units of UTF-16.


async def test_hover_navigation_completion_and_outline(client):
    await open_model(client, MODEL.replace("\n", "\r\n"))

    async def hover(place):
        found = await client.text_document_hover_async(lsp.HoverParams(DOCUMENT, place))
        return found and found.contents.value

    assert "matrix" in await hover(at(6, "x[1]"))
    assert "allDiff(" in await hover(at(4, "Diff"))
    assert await hover(lsp.Position(4, len(MODEL.splitlines()[4]))) is None

    place = at(5, "i - 1")
    found = await client.text_document_definition_async(lsp.DefinitionParams(DOCUMENT, place))
    assert starts(found) == [(5, 11)]
    params = lsp.ReferenceParams(lsp.ReferenceContext(False), DOCUMENT, at(2, "x :"))
    assert starts(await client.text_document_references_async(params)) == [
        *((3, 22), (3, 29), (4, 18), (6, 39))
    ]

    items = await client.text_document_completion_async(lsp.CompletionParams(DOCUMENT, place))
    labels = {item.label for item in items}
    assert {"i", "x", "gap", "cumulative", "forAll"} <= labels and "j" not in labels
    outline = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(DOCUMENT))
    assert [symbol.name for symbol in outline] == ["n", "x", "gap"]


async def test_a_rename_keeps_to_its_scope_and_refuses_a_clash(client):
    await open_model(client)

    async def rename(name):
        params = lsp.RenameParams(DOCUMENT, at(5, "i :"), name)
        return (await client.text_document_rename_async(params)).changes[URI]

    assert starts(await rename("row")) == [(5, 11), (5, 31), (5, 34)]
    for name in ("n", "find", "two words"):
        with pytest.raises(JsonRpcException, match=name):
            await rename(name)
