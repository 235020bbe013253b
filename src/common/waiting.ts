import { checkSetting, complaint, type Owner, type Rule } from "./checks.ts";
import { ConfigurationError } from "./errors.ts";

/** The options of a call that waits without blocking the thread. */
export interface WaitOptions {
  /** Milliseconds for the whole call. Default `Infinity`; 0 never waits. */
  timeout?: number;
  /** Ends the wait. A call that has moved nothing then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const DURATION: Rule = { text: "0 or more milliseconds", holds: (value) => value >= 0 };

export function checkTimeout(owner: Owner, action: string, timeout: unknown): number {
  // The audio thread's case needs no call.
  return timeout === 0 ? 0 : checkSetting(owner, action, "timeout", timeout, DURATION, Infinity);
}

/** Throws the signal's reason if it has already been aborted. */
export function checkSignal(owner: Owner, action: string, signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined) return undefined;
  if (typeof signal?.addEventListener !== "function" || typeof signal.aborted !== "boolean") {
    throw complaint(ConfigurationError, owner, action, "signal must be an AbortSignal", signal);
  }
  if (signal.aborted) throw signal.reason;
  return signal;
}
