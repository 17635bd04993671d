// Keeps a module's derived value in step with the objects that it is made from, at the least cost.
//
// Whoever may have changed such an object makes it a suspect, and nothing more happens until the value is next
// read. Then each suspect is examined. A value with an `update` keeps a copy of its rasters, so it can tell which
// cells differ: among those that the writer listed, or else among all. If nothing differs the value stands; if
// something does, it is updated or built again. None of this is saved, as a value can always be built afresh.
import { Buffer } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../base/errors.ts";
import { describeValue, type Named } from "../../base/values.ts";
import { type CellValues, isRaster, type Raster } from "../../space/raster.ts";
import type { BuildContext } from "../module/context.ts";
import { type FullModule, writtenBy } from "../module/module.ts";
import type { Schemas } from "../module/schemas.ts";
import { copyData } from "../saving/data.ts";
import type { Run } from "./environment.ts";

/** Where an object may have changed: in the cells of some lists, or anywhere. */
export type Suspicion = readonly Int32Array[] | "all";

/** Beyond so many lists that wait to be read, they are dropped and the whole raster is compared. */
const MAX_LISTS = 100;

/** One derived value of one module in one run. */
export class DerivedValue {
  readonly #recipe: FullModule["derived"][string];
  readonly #ownNames: FullModule["ownNames"];
  readonly #run: Run;
  readonly #context: BuildContext<Schemas, Schemas, Schemas>;
  #built: { value: unknown } | undefined;
  /** The objects in `from`, and any others that the recipe read, as the value last saw them. */
  readonly #seen = new Map<string, unknown>();
  /** Of the rasters in `from` that some module writes. */
  readonly #copies = new Map<string, Raster>();
  readonly #suspects = new Map<string, Suspicion>();
  /** The rasters for which a writer's list was taken on trust. */
  readonly #trusted = new Set<string>();
  /** The id of the event in which the value was last read. */
  #readIn: number | undefined;

  /** `contextFor` makes what the recipe sees, and must call `onRead` for each object that is read there. */
  constructor(
    module: FullModule,
    name: string,
    run: Run,
    contextFor: (onRead: (name: string) => void) => BuildContext<Schemas, Schemas, Schemas>,
  ) {
    this.#recipe = module.derived[name];
    this.#ownNames = module.ownNames;
    this.#run = run;
    this.#context = contextFor((name) => {
      if (!this.#seen.has(name)) this.#seen.set(name, run.record.objects[name]);
    });
  }

  /** Notes that an object may have changed. */
  suspect(name: string, where: Suspicion = "all"): void {
    if (!this.#recipe.from.includes(name)) return;
    const earlier = this.#suspects.get(name) ?? [];
    const isListed = where !== "all" && earlier !== "all" && earlier.length + where.length <= MAX_LISTS;
    this.#suspects.set(name, isListed ? [...earlier, ...where] : "all");
  }

  /** The value, up to date. */
  read(eventId: number | undefined): unknown {
    if (eventId !== this.#readIn) this.#noticeReplacements();
    this.#readIn = eventId;
    if (this.#built && this.#suspects.size > 0) this.#update(this.#built.value);
    return (this.#built ??= this.#build()).value;
  }

  /** Refuses a run in which a writer's lists left out a cell that changed, since the value has missed it. */
  checkLists(): void {
    for (const name of this.#trusted) {
      const raster = this.#run.record.objects[name], copy = this.#copies.get(name);
      const listed = this.#suspects.get(name) ?? [];
      if (!copy || listed === "all" || raster !== this.#seen.get(name)) continue;
      const known = copy.values.slice(), { values } = raster as Raster;
      copyChanges(values, known, listed);
      const [cell] = copyChanges(values, known, "all");
      if (cell === undefined) continue;
      throw new InputError(
        `Cell ${cell} of "${name}" changed, but was in no list given to changed(), so the run went on with ` +
          "its old value; list every cell that an event changes, or do not call changed()",
      );
    }
  }

  /** An assignment, a loaded file or a cache hit puts another value in an object's place. */
  #noticeReplacements(): void {
    for (const [name, value] of this.#seen) {
      if (Object.is(this.#run.record.objects[name], value)) continue;
      // A resumed run would build from the new object even if `from` leaves it out, so a straight one must too.
      if (this.#recipe.from.includes(name)) this.suspect(name);
      else this.#built = undefined;
    }
  }

  #build(): { value: unknown } {
    for (const notes of [this.#seen, this.#copies, this.#suspects]) notes.clear();
    for (const name of this.#recipe.from) this.#remember(name as string);
    return { value: this.#recipe.build(this.#context) };
  }

  /** Leaves the value unbuilt unless `update` gives it back, which also covers an update that fails half way. */
  #update(value: unknown): void {
    const changes: Record<string, Int32Array | "all"> = {};
    for (const [name, where] of this.#suspects) {
      const change = this.#examine(name, where);
      if (change === "all") this.#remember(name);
      if (change === "all" || change.length > 0) changes[this.#ownNames?.get(name) ?? name] = change;
    }
    this.#suspects.clear();
    if (Object.keys(changes).length === 0) return;
    this.#built = undefined;
    const updated = this.#recipe.update?.(value, changes, this.#context);
    if (updated !== undefined) this.#built = { value: updated };
  }

  /** The cells in which a suspect has changed, or "all" if that cannot be told. */
  #examine(name: string, where: Suspicion): Int32Array | "all" {
    const object = this.#run.record.objects[name], copy = this.#copies.get(name);
    const isReplaced = !Object.is(object, this.#seen.get(name));
    this.#seen.set(name, object);
    if (copy && isRaster(object) && differInCellsAlone(object, copy)) {
      if (where !== "all") this.#trusted.add(name);
      return copyChanges(object.values, copy.values, isReplaced ? "all" : where);
    }
    const isSaidUnchanged = !copy && where !== "all" && where.every(({ length }) => length === 0);
    const isPrimitive = Object(object) !== object;
    return !isReplaced && (isSaidUnchanged || isPrimitive) ? new Int32Array(0) : "all";
  }

  #remember(name: string): void {
    const { modules, record: { objects: { [name]: object } } } = this.#run;
    const isFollowed = this.#recipe.update && modules.some((module) => name in writtenBy(module));
    this.#seen.set(name, object);
    if (isFollowed && isRaster(object)) this.#copies.set(name, copyData(object));
    else this.#copies.delete(name);
  }
}

/** A copy of the cells that a module says it changed in an object. Any that the object lacks is refused. */
export function listedCells(cells: ArrayLike<number>, name: string, objects: Named): Int32Array {
  const refusal = (found: string): InputError => new InputError(`changed("${name}", cells) got ${found}`);
  if (!Array.isArray(cells) && !ArrayBuffer.isView(cells)) {
    throw refusal(`${describeValue(cells)}; expected a list of cells, or [] for none`);
  }
  const object = objects[name], end = isRaster(object) ? object.values.length : 2 ** 31;
  for (let i = 0; i < cells.length; i++) {
    if (Number.isInteger(cells[i]) && cells[i] >= 0 && cells[i] < end) continue;
    throw refusal(`the cell ${describeValue(cells[i])}; expected whole numbers from 0 to ${end - 1}`);
  }
  return new Int32Array(cells);
}

function differInCellsAlone(a: Raster, b: Raster): boolean {
  const form = ({ values, ...rest }: Raster): unknown => [rest, values.constructor.name, values.length];
  return isDeepStrictEqual(form(a), form(b));
}

/** Brings a copy up to date, and gives the cells that were not, each once. */
function copyChanges(values: CellValues, copy: CellValues, where: Suspicion): Int32Array {
  if (where !== "all") return copyListed(values, copy, where);
  // Comparing the bytes first is over ten times as quick where nothing has changed.
  if (Buffer.compare(bytesOf(values), bytesOf(copy)) === 0) return new Int32Array(0);
  const changed: number[] = [];
  for (let cell = 0; cell < values.length; cell++) {
    if (Object.is(values[cell], copy[cell])) continue;
    copy[cell] = values[cell];
    changed.push(cell);
  }
  return new Int32Array(changed);
}

function copyListed(values: CellValues, copy: CellValues, lists: readonly Int32Array[]): Int32Array {
  const changed = new Int32Array(lists.reduce((total, { length }) => total + length, 0));
  let count = 0;
  for (const cells of lists) {
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (Object.is(values[cell], copy[cell])) continue;
      copy[cell] = values[cell];
      changed[count++] = cell;
    }
  }
  return changed.subarray(0, count);
}

function bytesOf({ buffer, byteOffset, byteLength }: CellValues): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
