/**
 * Numbers that come out lowest first, in O(log length) each.
 *
 * Invariant: the number at a place is at most those at its two children, which are at twice the place plus 1 and 2.
 * @internal
 */
export class MinHeap {
  readonly #numbers: number[] = [];

  get length(): number {
    return this.#numbers.length;
  }

  /** Infinity when it is empty. */
  get lowest(): number {
    return this.#numbers.length > 0 ? this.#numbers[0] : Infinity;
  }

  add(number: number): void {
    const numbers = this.#numbers;
    let place = numbers.length;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (numbers[parent] <= number) break;
      numbers[place] = numbers[parent];
      place = parent;
    }
    numbers[place] = number;
  }

  /** It must not be empty. */
  removeLowest(): void {
    const numbers = this.#numbers;
    const moved = numbers.pop()!;
    if (numbers.length === 0) return;
    let place = 0;
    for (let child = 1; child < numbers.length; child = 2 * place + 1) {
      if (child + 1 < numbers.length && numbers[child + 1] < numbers[child]) child++;
      if (moved <= numbers[child]) break;
      numbers[place] = numbers[child];
      place = child;
    }
    numbers[place] = moved;
  }
}
