"""Idle, slow and wrong clients, and the end of the server."""

import json
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor

from running import CHIP, TOWN, ServerTest, collection_of

REQUEST = b"GET /conformance HTTP/1.1\r\nHost: here\r\n\r\n"
LONG_REQUEST = b"GET /query?bbox=-180,-90,180,90 HTTP/1.1\r\nHost: here\r\n\r\n"


def rest_of(client):
    return b"".join(iter(lambda: client.recv(1 << 20), b""))


class Connections(ServerTest):
    def client(self, first=b""):
        client = socket.create_connection(self.address, timeout=60)
        self.addCleanup(client.close)
        client.sendall(first)
        return client

    def serve_long_map(self, *options):
        """Its listing is more than a socket holds."""
        point = {"geometry": {"type": "Point", "coordinates": [1, 1]}, "properties": {"text": "x" * 10_000}}
        (self.folder / "long.json").write_text(collection_of([point] * 1500))
        self.serve("long.json", *options)

    def test_idle_and_slow_clients_do_not_hold_up_the_next(self):
        self.serve_long_map("--timeout", 3600)
        waiting = [self.client(REQUEST[: i % 2 * 20]) for i in range(400)]
        for _ in range(10):
            self.client(LONG_REQUEST).recv(1)
        self.assertEqual(self.json("/count?bbox=0,0,2,2"), {"count": 1500})
        waiting[1].sendall(REQUEST[20:])
        self.assertIn(b"200 OK", waiting[1].recv(1000))

    def test_a_client_that_stalls_is_dropped(self):
        self.serve_long_map("--timeout", 1)
        deaf = self.client(LONG_REQUEST)
        deaf.recv(1)
        idle, slow = self.client(), self.client()
        with self.assertRaises(OSError):
            for _ in range(300):
                slow.sendall(b"G")
                time.sleep(0.1)
        self.assertEqual(rest_of(idle), b"")
        time.sleep(1)
        self.assertLess(len(rest_of(deaf)), 15_000_000)

    def test_a_request_that_is_too_large_or_not_http_is_refused(self):
        self.serve(TOWN)
        for request, status in (
            (b"GET /" + b"a" * 100_000 + b" HTTP/1.1\r\n\r\n", 431),
            (b"GET / HTTP/1.1\r\nContent-Length: 1000000000\r\n\r\n", 413),
            (b"\x16\x03\x01 hello\r\n\r\n", 400),
        ):
            self.assertTrue(rest_of(self.client(request)).startswith(b"HTTP/1.1 %d" % status), status)
        self.assertEqual(rest_of(self.client(3 * REQUEST + b"GET / HTTP/1.0\r\n\r\n")).count(b"200 OK"), 4)

    def test_many_clients_at_once_get_their_own_answers(self):
        self.serve(TOWN)
        paths = [
            f"/tiles/15/{13652 + i % 2}/{12404 + i // 2 % 2}.{'png' if i % 3 else 'mvt'}" for i in range(12)
        ]
        paths += [f"/collections/town/items?bbox=-30.01,40,-30.00{i},40.01&limit=99" for i in range(10)]

        def bodies(_):
            connection = self.connect()
            return [connection.request("GET", path) or connection.getresponse().read() for path in paths]

        with ThreadPoolExecutor(8) as pool:
            answers = list(pool.map(bodies, range(8)))
        self.serve(TOWN)
        expected = [body.replace(self.url.encode(), b"") for body in bodies(0)]
        url = json.loads(answers[0][-1])["links"][0]["href"].split("collections")[0].encode()
        for answer in answers:
            self.assertEqual([body.replace(url, b"") for body in answer], expected)

    def test_many_clients_at_once_share_a_layout(self):
        self.serve(*CHIP)
        paths = [f"/tiles/2/{i % 2}/{2 + i // 2}.png" for i in range(4)] + ["/query?bbox=10,10,12,12"]
        with ThreadPoolExecutor(8) as pool:
            answers = list(pool.map(lambda _: [self.get(path).body for path in paths], range(8)))
        self.assertEqual(answers, answers[:1] * 8)

    def test_sigterm_finishes_the_requests_under_way(self):
        self.serve_long_map("--timeout", 3600)
        idle, stalled, reading = self.client(), self.client(REQUEST[:20]), self.client(LONG_REQUEST)
        start = reading.recv(1000)
        self.process.send_signal(signal.SIGTERM)
        self.assertEqual(rest_of(idle), b"")
        with self.assertRaises(ConnectionRefusedError):
            self.client()
        self.assertEqual(
            len(json.loads((start + rest_of(reading)).partition(b"\r\n\r\n")[2])["features"]), 1500
        )
        self.assertEqual(rest_of(stalled), b"")
        self.assertEqual(self.process.wait(60), 0)
