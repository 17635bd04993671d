// The exact Euclidean distance transform, after Felzenszwalb and Huttenlocher (2012, Theory of Computing 8: 415-428).
// The nearest feature is first found within each column. Along a row, each column's then gives a parabola of squared
// distance, and the answer is the lowest of those.
import type { Raster } from "../raster.ts";

/** From each cell to the nearest that is neither 0 nor missing, in map units; Infinity if there is none. */
export function distancesToCells(features: Raster): Float64Array {
  const { rows, cols, cellWidth, cellHeight } = features.grid, distances = rowsToFeature(features);
  const aspect = cellHeight / cellWidth;
  // The parabolas that are lowest somewhere: the column and height of each, and the column from which it is lowest.
  const columns = new Int32Array(cols), heights = new Float64Array(cols), starts = new Float64Array(cols);
  for (let first = 0; first < rows * cols; first += cols) {
    let count = 0;
    for (let col = 0; col < cols; col++) {
      const down = distances[first + col] * aspect, height = down * down;
      if (down === Infinity) continue;
      let start = -Infinity;
      for (; count > 0; count--) {
        const other = columns[count - 1];
        start = ((height - heights[count - 1]) / (col - other) + col + other) / 2;
        if (start > starts[count - 1]) break;
      }
      columns[count] = col;
      heights[count] = height;
      starts[count++] = start;
    }
    for (let col = 0, lowest = 0; col < cols && count > 0; col++) {
      while (lowest + 1 < count && starts[lowest + 1] < col) lowest++;
      const across = col - columns[lowest];
      distances[first + col] = cellWidth * Math.sqrt(across * across + heights[lowest]);
    }
  }
  return distances;
}

/** The number of rows from each cell to the nearest feature in its column. */
function rowsToFeature({ grid: { cols }, values, noData }: Raster): Float64Array {
  const steps = new Float64Array(values.length);
  for (let cell = 0; cell < steps.length; cell++) {
    const isFeature = values[cell] && values[cell] !== noData;
    steps[cell] = isFeature ? 0 : cell < cols ? Infinity : steps[cell - cols] + 1;
  }
  for (let cell = steps.length - cols - 1; cell >= 0; cell--) {
    if (steps[cell + cols] + 1 < steps[cell]) steps[cell] = steps[cell + cols] + 1;
  }
  return steps;
}
