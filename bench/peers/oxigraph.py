"""Loads a Turtle file into native Oxigraph, in memory. /time measures a query inside this process."""

import json
import statistics
import sys
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

from pyoxigraph import QueryResultsFormat, RdfFormat, Store

store = Store()
began = time.perf_counter()
store.bulk_load(path=sys.argv[1], format=RdfFormat.TURTLE)
load_time = time.perf_counter() - began


def back_to_back(query: str, runs: int) -> dict[str, object]:
    """Gives the median time with the last answer, which is one text."""
    times, lines = [], b""
    for _ in range(runs):
        start = time.perf_counter()
        lines = store.query(query).serialize(format=QueryResultsFormat.TSV)
        times.append(time.perf_counter() - start)
    return {"milliseconds": 1000 * statistics.median(times), "matches": lines.decode().split()}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        answer = back_to_back(form["query"][0], int(form["runs"][0]))
        self.send_response_only(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())


server = HTTPServer(("127.0.0.1", 0), Handler)
print(json.dumps({"url": f"http://127.0.0.1:{server.server_port}", "milliseconds": 1000 * load_time}), flush=True)
server.serve_forever()
