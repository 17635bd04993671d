// Exact distances from cells to a vector's straight edges. The edges are held in a tree of nested boxes, and a search
// skips every box that is farther than the nearest edge so far. It starts from the edge that was nearest to the cell
// before, which is nearly always right, so it opens few boxes.
import { partsOf, type Position, type Vector } from "../gis/vector.ts";
import type { Grid } from "../grid.ts";

/** From (x, y), by (dx, dy). A point is an edge of no length. */
interface Edge {
  x: number;
  y: number;
  dx: number;
  dy: number;
}

/** A box holds either edges or two smaller boxes. */
interface Box {
  west: number;
  south: number;
  east: number;
  north: number;
  edges: readonly Edge[];
  halves: readonly Box[];
}

const EDGES_IN_A_BOX = 4;
/** A longer edge is cut into pieces, or its box would lie over many others. */
const PIECE_CELLS = 32;
const MAX_PIECES = 64;

/** Lowers each of `distances` to that from its cell's centre to the nearest edge, where that is less. */
export function distancesToEdges(vector: Vector, grid: Grid, distances: Float64Array): Float64Array {
  const edges = edgesOf(vector, grid);
  if (edges.length === 0) return distances;
  const tree = boxAround(edges), search = new Search(edges[0]);
  for (let row = 0, cell = 0; row < grid.rows; row++) {
    for (let col = 0; col < grid.cols; col++, cell++) {
      if (distances[cell] === 0) continue;
      const [x, y] = [(col + 0.5) * grid.cellWidth, -(row + 0.5) * grid.cellHeight];
      distances[cell] = search.from(x, y, tree, distances[cell]);
    }
  }
  return distances;
}

/** Coordinates count from the grid's top left corner. */
function edgesOf({ features }: Vector, { west, north, cellWidth }: Grid): Edge[] {
  const edges: Edge[] = [];
  function add([x0, y0]: Position, [x1, y1]: Position): void {
    const extent = Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0));
    const pieces = Math.min(MAX_PIECES, Math.floor(extent / (PIECE_CELLS * cellWidth)) + 1);
    const [dx, dy] = [(x1 - x0) / pieces, (y1 - y0) / pieces];
    for (let i = 0; i < pieces; i++) edges.push({ x: x0 - west + i * dx, y: y0 - north + i * dy, dx, dy });
  }
  for (const { geometry } of features) {
    const { points, lines, polygons } = partsOf(geometry);
    for (const point of points) add(point, point);
    for (const line of lines) {
      line.forEach((point, i) => (i > 0 || line.length === 1) && add(line.at(i - 1)!, point));
    }
    for (const ring of polygons.flat()) ring.forEach((point, i) => add(ring.at(i - 1)!, point));
  }
  return edges;
}

function boxAround(edges: Edge[]): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, dx, dy } of edges) {
    west = Math.min(west, x, x + dx);
    east = Math.max(east, x, x + dx);
    south = Math.min(south, y, y + dy);
    north = Math.max(north, y, y + dy);
  }
  if (edges.length <= EDGES_IN_A_BOX) return { west, south, east, north, edges, halves: [] };
  const isWide = east - west > north - south;
  let halves: Edge[][] = [[], []];
  for (const edge of edges) {
    const isBeyondMiddle = isWide ? 2 * edge.x + edge.dx > west + east : 2 * edge.y + edge.dy > south + north;
    halves[+isBeyondMiddle].push(edge);
  }
  if (halves.some((half) => half.length === 0)) {
    halves = [edges.slice(0, edges.length >> 1), edges.slice(edges.length >> 1)];
  }
  return { west, south, east, north, edges: [], halves: halves.map(boxAround) };
}

/** All distances within it are squared. */
class Search {
  #x = 0;
  #y = 0;
  #least = Infinity;
  #nearest: Edge;

  constructor(edge: Edge) {
    this.#nearest = edge;
  }

  /** The distance from a place to the nearest edge, or `limit` if that is less. */
  from(x: number, y: number, tree: Box, limit: number): number {
    this.#x = x;
    this.#y = y;
    this.#least = limit * limit;
    this.#try(this.#nearest);
    this.#open(tree);
    return Math.sqrt(this.#least);
  }

  #open({ edges, halves }: Box): void {
    for (let i = 0; i < edges.length; i++) this.#try(edges[i]);
    if (halves.length === 0) return;
    const first = this.#toBox(halves[0]), second = this.#toBox(halves[1]), nearer = +(second < first);
    if (Math.min(first, second) < this.#least) this.#open(halves[nearer]);
    if (Math.max(first, second) < this.#least) this.#open(halves[1 - nearer]);
  }

  #toBox({ west, south, east, north }: Box): number {
    const x = this.#x, y = this.#y;
    const across = x < west ? west - x : x > east ? x - east : 0,
      up = y < south ? south - y : y > north ? y - north : 0;
    return across * across + up * up;
  }

  #try(edge: Edge): void {
    const { dx, dy } = edge, x = this.#x - edge.x, y = this.#y - edge.y;
    const along = x * dx + y * dy, length = dx * dx + dy * dy;
    const share = along <= 0 ? 0 : along >= length ? 1 : along / length;
    const across = x - share * dx, up = y - share * dy, distance = across * across + up * up;
    if (distance >= this.#least) return;
    this.#least = distance;
    this.#nearest = edge;
  }
}
