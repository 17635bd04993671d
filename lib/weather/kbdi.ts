// Keetch and Byram (1968) in Crane's SI form, with the constant 8.30 as corrected by Alexander (1990).
import { portableMath } from "../base/math.ts";
import { checkRange, MAX_KBDI_MM } from "./check.ts";

/** The Keetch-Byram drought index at the end of a day. */
export interface Kbdi {
  /** The rain that would saturate the soil, from 0 to 203.2. Divide by 0.254 for the US scale of 0 to 800. */
  readonly kbdiMm: number;
  /** The rain so far in the present run of wet days. Default 0. */
  readonly wetSpellMm?: number;
}

/** What the canopy and litter catch of each run of wet days. */
const INTERCEPTED_MM = 5.08;

/**
 * The Keetch-Byram drought index one day later. `annualRainMm` is the site's long-term mean, not this year's.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const day = { rainMm: 0, maxTemperatureC: 26.111, annualRainMm: 1270 };
 * equal(nextKbdi({ kbdiMm: 41.656 }, day).kbdiMm.toFixed(3), "44.353");
 * ```
 */
export function nextKbdi(
  { kbdiMm, wetSpellMm = 0 }: Kbdi,
  day: { rainMm: number; maxTemperatureC: number; annualRainMm: number },
): Required<Kbdi> {
  const { rainMm, maxTemperatureC, annualRainMm } = day;
  checkRange("kbdiMm", kbdiMm, 0, MAX_KBDI_MM);
  checkRange("wetSpellMm", wetSpellMm, 0);
  checkRange("rainMm", rainMm, 0);
  checkRange("maxTemperatureC", maxTemperatureC, -100, 100);
  checkRange("annualRainMm", annualRainMm, 0);
  const spell = wetSpellMm + rainMm;
  const netRain = Math.max(0, spell - INTERCEPTED_MM) - Math.max(0, wetSpellMm - INTERCEPTED_MM);
  let deficit = Math.max(0, kbdiMm - netRain);
  if (maxTemperatureC >= 10) {
    const heat = 0.968 * portableMath.exp(0.0875 * maxTemperatureC + 1.5552) - 8.3;
    const cover = 1 + 10.88 * portableMath.exp(-0.001736 * annualRainMm);
    deficit += 0.001 * (MAX_KBDI_MM - deficit) * heat / cover;
  }
  return { kbdiMm: Math.min(MAX_KBDI_MM, deficit), wetSpellMm: rainMm > 0 ? spell : 0 };
}
