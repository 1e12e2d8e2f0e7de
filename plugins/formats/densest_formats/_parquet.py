"""Parquet files. A column is decoded only if it is used."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.parquet

from densest import InputError
from densest.plugin import Input, InputOptions, Source
from densest_formats._arrow import Column
from densest_formats._frames import plain, typed_table
from densest_formats._kinds import input_of, releasing_memory
from densest_formats._table import Table


def read_parquet(source: Source, options: InputOptions) -> Input:
    return releasing_memory(input_of(_parquet_table(source), options))


def _parquet_table(source: Source) -> Table:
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
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(source.read_bytes()))
        names = file.schema_arrow.names
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise damaged(error) from None
    return typed_table(source.name, names, file.metadata.num_rows, cells)
