"""Parquet and Feather files. A column of Parquet is decoded only if it is used."""

from __future__ import annotations

from collections.abc import Collection

import pyarrow as pa
import pyarrow.ipc
import pyarrow.parquet

from densest import InputError
from densest.plugin import InputOptions, Source
from densest_formats._tables.arrow_columns import Column, arrow_buffer
from densest_formats._tables.frames import plain, typed_table
from densest_formats._tables.table import Table


def parquet_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    def damaged(error: Exception) -> InputError:
        return InputError(f"{source.name} is cut off, damaged or not Parquet ({str(error).strip()}). Get a fresh copy.")

    def cells(column: int) -> Column:
        try:
            named = file.read([names[column]])
            named.validate(full=True)
        except (pa.ArrowException, OSError) as error:
            raise damaged(error) from None
        return plain(named.column(names[:column].count(names[column])))

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(arrow_buffer(source.read_bytes())))
        names = file.schema_arrow.names
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise damaged(error) from None
    return typed_table(source.name, names, file.metadata.num_rows, cells).changed(form="Parquet")


def feather_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    """Arrow's own files, and its streams."""
    content = source.read_bytes()
    try:
        is_stream = content.startswith(b"\xff\xff\xff\xff")
        table = (pyarrow.ipc.open_stream if is_stream else pyarrow.ipc.open_file)(arrow_buffer(content)).read_all()
        table.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise InputError(f"{source.name} is cut off, damaged or not Feather 2 ({error}). Get a fresh copy.") from None
    typed = typed_table(source.name, table.column_names, table.num_rows, lambda column: plain(table.column(column)))
    return typed.changed(form="Feather")
