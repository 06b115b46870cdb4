/** What can be wrong with a window or its functions. */
import { SqlError } from '@handlerton/core';

function windowError(errno: number, code: string, message: string): SqlError {
  return new SqlError(errno, code, 'HY000', message);
}

export function noSuchWindow(name: string): SqlError {
  return windowError(3579, 'ER_WINDOW_NO_SUCH_WINDOW', `Window name '${name}' is not defined`);
}

export function circularWindows(name: string): SqlError {
  return windowError(3580, 'ER_WINDOW_CIRCULARITY_IN_WINDOW_GRAPH', `The window '${name}' builds on itself`);
}

export function inheritedPartitioning(base: string): SqlError {
  return windowError(3581, 'ER_WINDOW_NO_CHILD_PARTITIONING', `A window that builds on '${base}' cannot partition`);
}

export function inheritedFrame(base: string): SqlError {
  return windowError(3582, 'ER_WINDOW_NO_INHERIT_FRAME', `Window '${base}' has a frame, so no other can build on it`);
}

export function orderedTwice(base: string): SqlError {
  return windowError(3583, 'ER_WINDOW_NO_REDEFINE_ORDER_BY', `Window '${base}' has an ORDER BY already`);
}

export function badFrameStart(): SqlError {
  return windowError(3584, 'ER_WINDOW_FRAME_START_ILLEGAL', 'A frame cannot start at UNBOUNDED FOLLOWING');
}

export function badFrameEnd(): SqlError {
  return windowError(3585, 'ER_WINDOW_FRAME_END_ILLEGAL', 'A frame cannot end at UNBOUNDED PRECEDING');
}

export function badFrame(reason: string): SqlError {
  return windowError(3586, 'ER_WINDOW_FRAME_ILLEGAL', `The frame of a window ${reason}`);
}

export function badRangeOrder(): SqlError {
  const message = 'A RANGE frame with an offset needs exactly one ORDER BY expression, numeric or temporal';
  return windowError(3587, 'ER_WINDOW_RANGE_FRAME_ORDER_TYPE', message);
}

export function rangeNeedsInterval(): SqlError {
  return windowError(
    3588,
    'ER_WINDOW_RANGE_FRAME_TEMPORAL_TYPE',
    'A RANGE frame over dates or times needs an INTERVAL',
  );
}

export function rangeRefusesInterval(): SqlError {
  return windowError(3589, 'ER_WINDOW_RANGE_FRAME_NUMERIC_TYPE', 'A RANGE frame over numbers cannot use an INTERVAL');
}

export function varyingFrameBound(): SqlError {
  return windowError(3590, 'ER_WINDOW_RANGE_BOUND_NOT_CONSTANT', 'The bound of a frame must be a constant');
}

export function windowNamedTwice(name: string): SqlError {
  return windowError(3591, 'ER_WINDOW_DUPLICATE_NAME', `Window '${name}' is defined twice`);
}

export function positionInWindow(): SqlError {
  return windowError(3592, 'ER_WINDOW_ILLEGAL_ORDER_BY', 'A window cannot be ordered or partitioned by a position');
}

export function misplacedWindowFunction(name: string): SqlError {
  const message = `The window function '${name}' can stand only in a select list or ORDER BY, and not within another`;
  return windowError(3593, 'ER_WINDOW_INVALID_WINDOW_FUNC_USE', message);
}

export function misplacedWindowAlias(clause: string): SqlError {
  const message = `The alias of a window function cannot be used in the ${clause}`;
  return windowError(3594, 'ER_WINDOW_INVALID_WINDOW_FUNC_ALIAS_USE', message);
}

export function intervalInRowsFrame(): SqlError {
  return windowError(3596, 'ER_WINDOW_ROWS_INTERVAL_USE', 'An INTERVAL can bound only a RANGE frame');
}

export function badWindowArgument(name: string): SqlError {
  return new SqlError(1210, 'ER_WRONG_ARGUMENTS', 'HY000', `Incorrect arguments to ${name}: a row count is wanted`);
}
