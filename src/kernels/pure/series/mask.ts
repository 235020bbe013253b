/**
 * All ones for true, which is -1, and 0 for false. A choice that the CPU cannot predict costs several times as much as
 * a branch as it does through such a mask.
 */
export function maskOf(condition: boolean): number {
  return 0 - +condition;
}
