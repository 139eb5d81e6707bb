"""Streams XML through handlers, with no entity expansion and a limit on nesting."""

from collections.abc import Iterable
from typing import NoReturn
from xml.parsers import expat

from surefoot.errors import InvalidProblem
from surefoot.files.limits import MOST_NESTING, SMALL_BYTES, TOO_DEEP
from surefoot.files.source import Source

CHUNK = 2**20
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


class XmlReader:
    """Subclasses handle `start` and `end`, which get tags without their namespace prefix.

    An `InvalidProblem` that they raise gets the file's name and the line.
    """

    pending: list[str]
    """The pieces of text since the last tag."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def end(self, tag: str, text: str) -> None:
        """`text` is what the element holds after its last child."""

    def read(self, source: Source, chunks: Iterable[str | bytes], member: str = "") -> None:
        parser = self._parser()
        fed = 0
        try:
            for chunk in chunks:
                parser.Parse(chunk)
                fed += len(chunk)
                # Expat scans an unfinished tag again with each chunk, which is quadratic.
                if fed - parser.CurrentByteIndex > SMALL_BYTES:
                    raise InvalidProblem(f"A tag is past the limit of {SMALL_BYTES >> 20} MiB.")
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            if error.code in _ENDS_EARLY:
                message = "The XML ends early; the file looks truncated."
            else:
                cause = expat.ErrorString(error.code)
                message = f"This is not valid XML: {cause} (column {error.offset + 1})."
            raise source.error(message, line=error.lineno, member=member) from None
        except InvalidProblem as error:
            line = None if member else parser.CurrentLineNumber
            raise source.error(str(error), line=line, member=member) from None

    def _parser(self) -> expat.XMLParserType:
        pieces = self.pending = []
        depth = 0
        start, end = self.start, self.end

        def opened(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            if depth > MOST_NESTING:
                raise InvalidProblem(TOO_DEEP)
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)
            pieces.clear()

        def closed(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(pieces))
            pieces.clear()

        parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler = pieces.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = _refuse_definitions
        parser.AttlistDeclHandler = _refuse_definitions
        return parser


def _refuse_definitions(*_: object) -> NoReturn:
    raise InvalidProblem(
        "It relies on entities or defaults defined in a DOCTYPE, which Surefoot does not expand."
    )
