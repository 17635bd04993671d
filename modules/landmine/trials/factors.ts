// Burned area is nearly linear in the zones' numbers of fires, so meeting every interval is a system of equations.
// It is not solved by least squares: a wet island that its neighbours' fires burn too often would then take the
// fires away from those neighbours. Each zone meets its own interval if it can, given what the others do.

/** The most that a zone's fires are multiplied by. More would make a hot spot of the forest around it. */
export const MOST_FACTOR = 10;

/** A zone that gets about this part of its fire from itself, or less, keeps a factor near 1, as no other would help. */
const LEAST_GAIN = 0.02;
const MOST_SWEEPS = 2000;

/** Factors from 0 to `MOST_FACTOR` for which each row of `gains`, times the factors, is 1 if it can be. */
export function solveFactors(gains: readonly (readonly number[])[]): number[] {
  const factors = gains.map(() => 1), pull = LEAST_GAIN * LEAST_GAIN;
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 1e-7; sweep++) {
    moved = 0;
    gains.forEach((row, zone) => {
      const own = row[zone];
      const others = row.reduce(
        (total, gain, from) => from === zone ? total : total + gain * factors[from],
        0,
      );
      const wanted = Math.min(MOST_FACTOR, Math.max(0, (own * (1 - others) + pull) / (own * own + pull)));
      moved = Math.max(moved, Math.abs(wanted - factors[zone]));
      // Half steps, or two zones that burn each other would overshoot in turn.
      factors[zone] = (factors[zone] + wanted) / 2;
    });
  }
  return factors;
}
