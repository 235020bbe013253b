/** The place of an entry that is about a cell. */
const IN_CELLS = -1;

/**
 * The slots of rings that a change has overwritten, and that undoing it needs.
 * @internal
 */
export class Journal {
  /** For each entry, the cells or the objects of a run. */
  readonly #holders: (Float64Array | unknown[] | undefined)[] = [];
  /** For each entry, the place of a ring among those objects, the cell or the row, and what was there. */
  readonly #numbers: number[] = [];
  #count = 0;

  noteCell(cells: Float64Array, cell: number): void {
    this.#numbers[this.#add(cells, IN_CELLS, cell)] = cells[cell];
  }

  /** A ring that grows is known by its place, since a larger one may be there by the time of undoing. */
  noteRow(objects: unknown[], place: number, row: number): void {
    const ring = objects[place] as Float64Array;
    this.#numbers[this.#add(objects, place, row)] = ring[row & (ring.length - 1)];
  }

  /** A slot can be there twice, and then the first entry is the right one. */
  undo(): void {
    const numbers = this.#numbers;
    for (let entry = this.#count - 1; entry >= 0; entry--) {
      const holder = this.#holders[entry]!;
      const place = numbers[3 * entry];
      const position = numbers[3 * entry + 1];
      const array = (place === IN_CELLS ? holder : holder[place]) as Float64Array;
      array[place === IN_CELLS ? position : position & (array.length - 1)] = numbers[3 * entry + 2];
    }
    this.clear();
  }

  clear(): void {
    while (this.#count > 0) this.#holders[--this.#count] = undefined;
  }

  /** Gives the index among the numbers for what was there. */
  #add(holder: Float64Array | unknown[], place: number, position: number): number {
    const at = 3 * this.#count;
    this.#holders[this.#count++] = holder;
    this.#numbers[at] = place;
    this.#numbers[at + 1] = position;
    return at + 2;
  }
}
