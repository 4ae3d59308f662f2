"""The fixtures `capsys` and `caplog`. They hear the test file and the modules that it imports."""

import contextlib
import io
import logging
import sys
from collections.abc import Generator, Iterator
from types import GenericAlias
from typing import NamedTuple

from .fixtures import fixture


class CaptureResult(NamedTuple):
    out: str
    err: str


class CaptureFixture:
    __class_getitem__ = classmethod(GenericAlias)

    def __init__(self) -> None:
        self._real = sys.stdout, sys.stderr
        self._buffers = io.StringIO(), io.StringIO()

    def readouterr(self) -> CaptureResult:
        result = CaptureResult(*(buffer.getvalue() for buffer in self._buffers))
        for buffer in self._buffers:
            buffer.seek(0)
            buffer.truncate()
        return result

    @contextlib.contextmanager
    def disabled(self) -> Generator[None]:
        with contextlib.redirect_stdout(self._real[0]), contextlib.redirect_stderr(self._real[1]):
            yield


@fixture
def capsys() -> Iterator[CaptureFixture]:
    capture = CaptureFixture()
    with contextlib.redirect_stdout(capture._buffers[0]), contextlib.redirect_stderr(capture._buffers[1]):
        yield capture
    for stream, unread in zip(capture._real, capture.readouterr()):
        stream.write(unread)


class _Recorder(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(logging.Formatter("%(levelname)-8s %(name)s:%(filename)s:%(lineno)d %(message)s"))
        self.records: list[logging.LogRecord] = []
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.records.append(record)
        self.lines.append(f"{self.format(record)}\n")


class LogCaptureFixture:
    def __init__(self) -> None:
        self.handler = _Recorder()
        self.records = self.handler.records

    @property
    def text(self) -> str:
        return "".join(self.handler.lines)

    @property
    def messages(self) -> list[str]:
        return [record.getMessage() for record in self.records]

    @property
    def record_tuples(self) -> list[tuple[str, int, str]]:
        return [(record.name, record.levelno, record.getMessage()) for record in self.records]

    def clear(self) -> None:
        self.records.clear()
        self.handler.lines.clear()

    def set_level(self, level: int | str, logger: str | None = None) -> None:
        logging.getLogger(logger).setLevel(level)
        self.handler.setLevel(level)

    @contextlib.contextmanager
    def at_level(self, level: int | str, logger: str | None = None) -> Generator[None]:
        of_logger, of_handler = logging.getLogger(logger).level, self.handler.level
        self.set_level(level, logger)
        try:
            yield
        finally:
            logging.getLogger(logger).setLevel(of_logger)
            self.handler.setLevel(of_handler)


@fixture
def caplog() -> Iterator[LogCaptureFixture]:
    capture = LogCaptureFixture()
    logging.root.addHandler(capture.handler)
    yield capture
    logging.root.removeHandler(capture.handler)
