import {
  checkChoice,
  checkFlag,
  checkSetting,
  complaint,
  CREATE,
  type Owner,
  POSITIVE_INTEGER,
  type Rule,
} from "../common/checks.ts";
import { ConfigurationError } from "../common/errors.ts";

/** A named layout in WAV order, or one weight per channel. */
export type ChannelLayout = "mono" | "stereo" | "5.0" | "5.1" | "7.1" | readonly number[];

const SURROUND = 1.41;
const LFE = 0;
const WEIGHT: Rule = { text: "a finite number, 0 or more", holds: (value) => value >= 0 && value < Infinity };

const LAYOUTS: Record<string, readonly number[]> = {
  "mono": [1],
  "stereo": [1, 1],
  "5.0": [1, 1, 1, SURROUND, SURROUND],
  "5.1": [1, 1, 1, LFE, SURROUND, SURROUND],
  "7.1": [1, 1, 1, LFE, 1, 1, SURROUND, SURROUND],
};

function weightsOf(owner: Owner, layout: unknown): readonly number[] {
  if (!Array.isArray(layout)) return LAYOUTS[checkChoice(owner, CREATE, "layout", layout, Object.keys(LAYOUTS))];
  checkSetting(owner, CREATE, "the length of layout", layout.length, POSITIVE_INTEGER);
  return Array.from(layout, (weight) => checkSetting(owner, CREATE, "a weight in layout", weight, WEIGHT));
}

/** BS.1770's weight G for each channel. */
export function channelWeights(owner: Owner, channels: unknown, layout: unknown, dualMono: unknown): readonly number[] {
  const given = layout === undefined ? undefined : weightsOf(owner, layout);
  const count = checkSetting(owner, CREATE, "channels", channels, POSITIVE_INTEGER, given?.length ?? 2);
  const weights = given ?? Object.values(LAYOUTS).find(({ length }) => length === count);
  if (weights?.length !== count) {
    const expected = given === undefined ? "1, 2, 5, 6 or 8 without a layout" : `${given.length} for this layout`;
    throw complaint(ConfigurationError, owner, CREATE, `channels must be ${expected}`, count);
  }
  if (!checkFlag(owner, CREATE, "dualMono", dualMono, false)) return weights;
  if (count === 1) return [2 * weights[0]];
  throw complaint(ConfigurationError, owner, CREATE, "channels must be 1 for dualMono", count);
}
