"""moto's S3 on loopback, which notes what it is asked for."""

import os
import threading
from contextlib import contextmanager

import fsspec
import pytest
import s3fs
from moto.server import DomainDispatcherApplication, create_backend_app
from werkzeug import Request, Response
from werkzeug.serving import WSGIRequestHandler, make_server


class Quiet(WSGIRequestHandler):
    def log_request(self, *_):
        pass


class Server:
    """`sent` has the bytes of each answer. `other` is a client that shares no cache with the product's."""

    def __init__(self):
        self.sent = []
        self._moto = DomainDispatcherApplication(create_backend_app)

    def __call__(self, environ, start_response):
        answer = Response.from_app(self._moto, environ, buffered=True)
        self.sent.append(0 if Request(environ).method == "HEAD" else len(answer.get_data()))
        return answer(environ, start_response)


@contextmanager
def serving(empty_folder):
    """Clients, in this process and its children, know only this server and made-up credentials."""
    server = Server()
    listener = make_server("127.0.0.1", 0, server, threaded=True, request_handler=Quiet)
    endpoint = f"http://127.0.0.1:{listener.port}"
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("AWS_", "FSSPEC_", "BOTO_")) or name.lower().endswith("_proxy"):
                patch.delenv(name)
        environment = {
            "AWS_ACCESS_KEY_ID": "made-up",
            "AWS_SECRET_ACCESS_KEY": "made-up",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_CONFIG_FILE": f"{empty_folder}/config",
            "AWS_SHARED_CREDENTIALS_FILE": f"{empty_folder}/credentials",
            "FSSPEC_CONFIG_DIR": str(empty_folder),
            "FSSPEC_S3_ENDPOINT_URL": endpoint,
        }
        for name, value in environment.items():
            patch.setenv(name, value)
        patch.setitem(fsspec.config.conf, "s3", {"endpoint_url": endpoint})
        server.other = s3fs.S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            s3fs.S3FileSystem.clear_instance_cache()
            listener.shutdown()
            listener.server_close()
