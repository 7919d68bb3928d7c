"""How long `eprime-lsp` takes from an edit of a 300-line model to its diagnostics."""

import asyncio
import statistics
import time

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

URI = "file:///model.eprime"
EDITS = 30
PAUSE_SECONDS = 0.1
"""Between a reply and the next key."""


def model(edit: int) -> str:
    """300 lines. Every other edit has a syntax error and an unknown name."""
    lines = ["language ESSENCE' 1.0", "given n : int(1..)", "letting D be domain int(1..n)"]
    lines += [f"find m{k} : matrix indexed by [D, D] of int(0..{edit + 1})" for k in range(46)]
    lines += ["such that"]
    lines += [
        f"forAll i, j : D, i < j . m{k % 46}[i, j] + sum([m{k % 45}[i, t] | t : D]) <= {k} * n,"
        for k in range(249)
    ]
    if edit % 2:
        lines[100], lines[200] = "m1[1, 1] <= * 2,", "unknown > 1,"
    return "\n".join([*lines, "true"])


async def main() -> None:
    client = LanguageClient("benchmark", "1")
    replies: asyncio.Queue[int] = asyncio.Queue()

    @client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def receive(params: lsp.PublishDiagnosticsParams) -> None:
        replies.put_nowait(len(params.diagnostics))

    await client.start_io("eprime-lsp")
    await client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    item = lsp.TextDocumentItem(URI, "eprime", 0, model(0))
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    await replies.get()
    seconds = []
    for edit in range(1, EDITS + 1):
        change = lsp.TextDocumentContentChangeWholeDocument(model(edit))
        version = lsp.VersionedTextDocumentIdentifier(edit, URI)
        await asyncio.sleep(PAUSE_SECONDS)
        start = time.perf_counter()
        client.text_document_did_change(lsp.DidChangeTextDocumentParams(version, [change]))
        assert bool(await replies.get()) == bool(edit % 2)
        seconds.append(time.perf_counter() - start)
    print(f"{EDITS} edits: median {statistics.median(seconds):.3f} s, longest {max(seconds):.3f} s")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


if __name__ == "__main__":
    asyncio.run(main())
