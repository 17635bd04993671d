// What Fireweed's own models share with its library. The package does not export this file, so, unlike the names
// in mod.ts, these may change in any release.
export { refuse } from "./base/errors.ts";
export { checkOptions, unknownKeys } from "./base/options.ts";
export { folderNameProblems } from "./base/folder_names.ts";
export { cellsWhere, copiedInto, groupBy, inPieces } from "./base/lists.ts";
export { YEAR_ORDER } from "./base/priorities.ts";
export * from "./base/problems.ts";
export { schemaProblems } from "./base/schema_problems.ts";
export * from "./base/statistics.ts";
export { counted as count, describeValue, describeValue as shown } from "./base/values.ts";
export * from "./base/wasm.ts";
export * from "./base/words.ts";
export { buildupIndex, spreadIndex } from "./weather/fwi.ts";
export { DAY, HOUR, localOffsetHours, screen } from "./weather/reading.ts";
export { checkReadOptions } from "./devices/read_options.ts";
export type { StationReading } from "./devices/stations/cells.ts";
export { createZone, midnightOf, offsetWords, parseStamp } from "./devices/stations/dates.ts";
export { type FireWeatherTable, readFireWeather } from "./devices/stations/fire_weather.ts";
export { formatAsciiGrid } from "./io/raster/ascii_grid.ts";
export { measureFile } from "./io/checksums.ts";
export { countBands } from "./io/raster/read.ts";
export { FileProblem, readSource, withFileErrors } from "./io/files.ts";
export { holdsVector, isVectorFile } from "./io/layer_kind.ts";
export { datumWarning } from "./space/crs.ts";
export { checkResultFolder, type ResultFiles, writeResultFolder } from "./io/result_folder.ts";
export { typedNumber, typedSettings } from "./io/typed.ts";
export { findExport, importExport, makeModule } from "./experiment/exports.ts";
export {
  type ExperimentRunOptions,
  type FullFold,
  type FullRun,
  type PreparedExperiment,
  prepareExperiment,
} from "./experiment/run.ts";
export { threadCount } from "./parallel/pool.ts";
export { type Query, readSqlite, sqlName } from "./io/sqlite.ts";
export { plainName } from "./io/table/header.ts";
export { plainNumber } from "./io/table/numbers.ts";
export { MAX_TABLE_MEGABYTES, parseTable } from "./io/table/read_table.ts";
export { OpenDecimalMark } from "./io/table/values.ts";
export { readText } from "./io/text.ts";
export { formatGeoJson } from "./io/vector/geojson.ts";
export { messageOf } from "./base/errors.ts";
export { byName } from "./base/options.ts";
export { isFields } from "./base/values.ts";
export { expandGroups } from "./sim/module/group.ts";
export { isModule } from "./sim/module/module.ts";
export { identifyFile } from "./store/code.ts";
export { packContainer, unpackContainer } from "./store/container.ts";
export { ringArea } from "./space/gis/vector.ts";
export { printNotice } from "./notebook/kernel.ts";
export { resumeRandom } from "./random/random.ts";
export { fwiOfCodes } from "./weather/fwi.ts";
export { cellFinder, groupFeatures } from "./space/gis/rasterize.ts";
