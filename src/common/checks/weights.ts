import { ValueRangeError } from "../errors.ts";
import { complaint, notANumber, type Owner } from "./arguments.ts";
import { mapItems, measureBlock } from "./block_limits.ts";

/** A checked copy of some weights. It is scaled by a power of two, so that no weighted sum can overflow on the way. */
export function checkWeights(owner: Owner, action: string, given: unknown): Float64Array {
  const weights = listWeights(owner, action, given);
  const largest = weights.reduce((most, weight) => Math.max(most, weight), 0);
  if (largest === 0) throw complaint(ValueRangeError, owner, action, "weights must have a positive sum", 0);
  // In two steps, since the whole scale may be out of range.
  const halvings = Math.ceil((Math.log2(largest) + Math.log2(weights.length) + 1) / 2);
  const scale = 2 ** -halvings;
  return new Float64Array(weights).map((weight) => weight * scale * scale);
}

/** Checks each weight, and gives them as they are. */
export function listWeights(owner: Owner, action: string, given: unknown): number[] {
  measureBlock(owner, action, "weights", given);
  return mapItems(owner, action, "weights", given, (weight, index) => {
    if (typeof weight === "number" && weight >= 0 && weight < Infinity) return weight;
    throw badWeight(owner, action, `weights[${index}]`, weight);
  });
}

function badWeight(owner: Owner, action: string, name: string, weight: unknown): Error {
  if (typeof weight !== "number") return notANumber(owner, action, name, weight);
  return complaint(ValueRangeError, owner, action, `${name} must be finite and not negative`, weight);
}
