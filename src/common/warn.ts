const given = /* @__PURE__ */ new Set<string>();

/**
 * For input that can be meant in two ways, and that a release has already taken in one of them. `cause` says what counts
 * as the same warning, which a thread gives only once.
 */
export function warnOnce(cause: string, message: string): void {
  if (given.has(cause)) return;
  given.add(cause);
  console.warn(message);
}
