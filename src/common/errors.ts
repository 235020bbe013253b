/** What every numring error and warning says about its cause. */
export interface ErrorContext {
  /** The class, or function, that was called. */
  readonly className: string;
  /** The buffer that was called, if it existed by then. */
  readonly buffer?: object;
  /** The value at fault. */
  readonly received: unknown;
}

/** The base of numring's errors that are neither type nor range errors. */
export class ContextError extends Error implements ErrorContext {
  /** The class, or function, that was called. */
  declare readonly className: string;
  /** The buffer that was called, if it existed by then. */
  declare readonly buffer?: object;
  /** The value at fault. */
  declare readonly received: unknown;
}

/** The base of numring's range errors. */
export class ContextRangeError extends RangeError implements ErrorContext {
  /** The class, or function, that was called. */
  declare readonly className: string;
  /** The buffer that was called, if it existed by then. */
  declare readonly buffer?: object;
  /** The value at fault. */
  declare readonly received: unknown;
}

/** An unknown dtype, or an argument of the wrong kind. */
export class DataTypeError extends TypeError implements ErrorContext {
  /** The name of this class. */
  override readonly name = "DataTypeError";
  /** The class, or function, that was called. */
  declare readonly className: string;
  /** The buffer that was called, if it existed by then. */
  declare readonly buffer?: object;
  /** The value at fault. */
  declare readonly received: unknown;
}

/** A capacity that is no integer in range, or cannot be allocated. */
export class CapacityError extends ContextRangeError {
  /** The name of this class. */
  override readonly name = "CapacityError";
}

/** An unknown option, or a bad value for one. */
export class ConfigurationError extends ContextRangeError {
  /** The name of this class. */
  override readonly name = "ConfigurationError";
}

/** A value that the dtype cannot hold, a bad count, or part of a frame. */
export class ValueRangeError extends ContextRangeError {
  /** The name of this class. */
  override readonly name = "ValueRangeError";
}

/** A write for which there is no room, where nothing may be dropped. */
export class BufferOverflowError extends ContextRangeError {
  /** The name of this class. */
  override readonly name = "BufferOverflowError";
}

/** A write to a closed buffer. */
export class BufferClosedError extends ContextError {
  /** The name of this class. */
  override readonly name = "BufferClosedError";
}

/** Something that this runtime or thread cannot do. */
export class UnsupportedError extends ContextError {
  /** The name of this class. */
  override readonly name = "UnsupportedError";
}

/** Passed to `onWarning` when a block is longer than the capacity. It is never thrown. */
export class DataSizeWarning extends ContextError {
  /** The name of this class. */
  override readonly name = "DataSizeWarning";
}

/** Whether `error` is one of the errors that numring throws. */
export function isNumRingError(error: unknown): error is Error & ErrorContext {
  return error instanceof DataTypeError || error instanceof ContextRangeError ||
    (error instanceof ContextError && !(error instanceof DataSizeWarning));
}
