/**
 * The locks and the signal, on words of the shared header.
 * @module
 */
import { now } from "../common/clock.ts";
import { SIGNAL } from "./header.ts";

const FREE = 0;
const HELD = 1;
const CONTENDED = 2;
/** Some ten microseconds: less than it takes to sleep and be woken. */
const SPINS = 1000;

export function tryLock(header: Int32Array, lock: number): boolean {
  return Atomics.compareExchange(header, lock, FREE, HELD) === FREE ||
    Atomics.exchange(header, lock, CONTENDED) === FREE;
}

/** Wakes the waiters if a cursor moved, or if one of them found the lock taken. */
export function unlock(header: Int32Array, lock: number, hasMoved: boolean): void {
  if (Atomics.exchange(header, lock, FREE) === CONTENDED || hasMoved) wake(header);
}

/** Takes a lock that is only ever held for the length of a copy. After `patience` ms it goes ahead regardless. */
export function seize(header: Int32Array, lock: number, patience: number): void {
  const deadline = now() + patience;
  const maySleep = mayBlock(header);
  for (let attempt = 0; !tryLock(header, lock) && now() < deadline; attempt++) {
    if (maySleep && attempt > SPINS) Atomics.wait(header, lock, CONTENDED, 1);
  }
}

/** Wakes everyone, because an abandoned async waiter would absorb a notification of one. */
export function wake(header: Int32Array): void {
  const signal = Atomics.load(header, SIGNAL);
  if ((signal & 1) === 0) return;
  Atomics.compareExchange(header, SIGNAL, signal, signal + 1);
  Atomics.notify(header, SIGNAL);
}

/** Asks to be woken. Check the condition after this call, and then wait on the token that it gives. */
export function listen(header: Int32Array): number {
  return Atomics.or(header, SIGNAL, 1) | 1;
}

/** Browser main threads, worklets and workerd may not. */
export function mayBlock(header: Int32Array): boolean {
  try {
    Atomics.wait(header, 0, 0, 0);
    return true;
  } catch {
    return false;
  }
}

export function sleep(header: Int32Array, token: number, milliseconds: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(header, SIGNAL) !== token) return;
  Atomics.wait(header, SIGNAL, token, milliseconds);
}

interface AsyncAtomics {
  waitAsync(array: Int32Array, index: number, value: number, timeout: number): { async: boolean; value: unknown };
}

/** A promise of the next wake; `true` if it has already come; `false` where the runtime cannot wait that way. */
export function sleepAsync(header: Int32Array, token: number, milliseconds: number): Promise<unknown> | boolean {
  try {
    const wait = (Atomics as unknown as AsyncAtomics).waitAsync(header, SIGNAL, token, milliseconds);
    return wait.async ? wait.value as Promise<unknown> : true;
  } catch {
    return false;
  }
}
