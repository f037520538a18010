"""Stage 2, from tables to the streams of one sensor.

The streams are `given` by the user or `inferred` from the columns' names, and what those leave open
`evidence` must find in the signal. `sensors` picks one sensor's, and each has its `clock_column`.
"""

from gaitlab.io.formats.archives import Export
from gaitlab.io.names import ACCELERATIONS
from gaitlab.io.streams.given import given_streams
from gaitlab.io.streams.inferred import find_streams, no_sensor
from gaitlab.io.streams.sensors import choose_sensor
from gaitlab.io.streams.stream import Stream
from gaitlab.io.table import Options


def one_sensor(export: Export, options: Options) -> list[Stream]:
    """The streams of the wanted sensor, the preferred ones first."""
    columns, sensor = options["columns"], options["sensor"]
    if columns is not None:
        streams = given_streams(export.tables, columns)
    else:
        streams = find_streams(export.tables, by_title=len(export.tables) > 1)
    if not any(stream.kind in (*ACCELERATIONS, "gyro") for stream in streams):
        raise no_sensor(export.tables, streams, export.passed_over)
    chosen = choose_sensor(streams, None if sensor is None else str(sensor), export.notes)
    if columns is None:
        chosen += find_streams(export.companions, by_title=False)
    return sorted(chosen, key=lambda stream: stream.rank)
