import { checkCallback, complaint, type Owner } from "../common/checks/arguments.ts";
import { ConfigurationError } from "../common/errors.ts";
import type { Figures } from "./figures.ts";

/**
 * Who gets the closed buckets, and the most that one call gets.
 * @internal
 */
export interface Receiver {
  readonly most: number;
  receive(buckets: Figures[]): void;
}

/** It is `undefined` if the options have neither function. */
export function receiverOf(
  owner: Owner,
  action: string,
  options: { onClose?: unknown; onCloseAll?: unknown } | undefined,
): Receiver | undefined {
  const onClose = checkCallback(owner, action, "onClose", options?.onClose as (bucket: Figures) => void);
  const onCloseAll = checkCallback(owner, action, "onCloseAll", options?.onCloseAll as Receiver["receive"]);
  if (onCloseAll === undefined) return onClose && { most: 1, receive: (buckets) => onClose(buckets[0]) };
  if (onClose === undefined) return { most: Infinity, receive: (buckets) => onCloseAll(buckets) };
  throw complaint(
    ConfigurationError,
    owner,
    action,
    "onCloseAll takes the place of onClose, so give only one",
    onClose,
  );
}

/** For a resampler that had a receiver when it was saved, and got none when it was restored. */
export function warningReceiver(): Receiver {
  let hasWarned = false;
  return {
    most: 1,
    receive() {
      if (hasWarned) return;
      hasWarned = true;
      console.warn("Resampler: it had an onClose when it was saved, but restore got none, so closed buckets are lost.");
    },
  };
}
