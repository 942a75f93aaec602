"""What a user copies from `highground db login` into a BI tool."""

from dataclasses import asdict, dataclass

import psycopg


@dataclass(frozen=True)
class Address:
    host: str
    port: str
    dbname: str
    user: str
    password: str = ""

    @classmethod
    def printed(cls, output):
        return cls(*(line.partition(":")[2].strip() for line in output.splitlines()))

    def connect(self, **changes):
        return psycopg.connect(**{**asdict(self), **changes}, autocommit=True)
