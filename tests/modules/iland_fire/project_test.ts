import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import sqlite from "node-sqlite3-wasm";
import { readSqlite, SqliteProblem, sqlName } from "../../../lib/io/sqlite.ts";
import { createSimulation, createTable, readTable, renderReport } from "../../../lib/mod.ts";
import { withDatabase } from "../../../modules/iland_fire/project/database.ts";
import { readPrescribedFires } from "../../../modules/iland_fire/project/tables.ts";
import { readPlainList, readTreeList } from "../../../modules/iland_fire/project/tree_list.ts";
import { ilandFire, readIlandProject, runIlandProject } from "../../../modules/mod.ts";
import { fireweed } from "../../cli/fireweed.ts";
import { dataPath, dataTest } from "../../data.ts";
import { near, tempFolder } from "../../helpers.ts";
import { weather } from "./land.ts";

const EXAMPLE = fileURLToPath(new URL("../../../data/iland-example", import.meta.url));
const TABLE = `odd "name"; DROP TABLE x`;

const SETTINGS = {
  "system.database.climate": "climate.sqlite",
  "system.database.in": "species.sqlite",
  "model.world.width": 200,
  "model.world.height": 100,
  "model.world.location.x": 1000,
  "model.world.location.y": 2000,
  "model.world.DEM": "dem.asc",
  "model.climate.tableName": "valley",
  "modules.fire.enabled": "True",
  "modules.fire.meanAnnualPrecipitation": 800,
  "modules.fire.rLand": "",
};

function xml(settings) {
  const tree = {};
  for (const [key, value] of Object.entries(settings)) {
    const path = key.split("."), leaf = path.pop();
    path.reduce((node, name) => node[name] ??= {}, tree)[leaf] = value;
  }
  const write = (node) =>
    typeof node === "object"
      ? Object.entries(node).map(([name, child]) => `<${name}>${write(child)}</${name}>\n`).join("")
      : node;
  return write({ project: tree });
}

const asc = (size, ...rows) =>
  `ncols ${
    rows[0].split(" ").length
  }\nnrows ${rows.length}\nxllcorner 1000\nyllcorner 2000\ncellsize ${size}\n` +
  `NODATA_value -9999\n${rows.join("\n")}\n`;

function writeClimate(path, table, columns, rows, setUp = "") {
  const database = new sqlite.Database(path), name = `"${table.replaceAll('"', '""')}"`;
  database.exec(`${setUp}; BEGIN; CREATE TABLE ${name} (year, month, day, ${columns})`);
  for (const { date, ...day } of rows) {
    const values = [...date.split("-").map(Number), ...Object.values(day)];
    database.run(`INSERT INTO ${name} VALUES (${values.map(() => "?")})`, values);
  }
  database.exec("COMMIT");
  database.close();
}

/** Reads a project of two units, side by side. */
async function read(settings = {}, files = {}, prepare = (_folder) => {}) {
  using folder = tempFolder();
  cpSync(`${EXAMPLE}/database`, folder.file("database"), { recursive: true });
  const all = { "project.xml": xml({ ...SETTINGS, ...settings }), "dem.asc": asc(100, "100 200"), ...files };
  for (const [name, text] of Object.entries(all)) writeFileSync(folder.file(name), text);
  prepare(folder);
  const before = readdirSync(folder.path, { recursive: true });
  const project = await readIlandProject(folder.file("project.xml"));
  deepEqual(readdirSync(folder.path, { recursive: true }), before);
  return project;
}

const simulate = ({ params, objects }, end = 1) =>
  createSimulation({ times: { start: 0, end }, modules: [ilandFire], params, objects });
const ENVIRONMENT = { "model.world.environmentEnabled": 1, "model.world.environmentFile": "env.txt" };
const STANDS = { "model.world.standGrid.enabled": true, "model.world.standGrid.fileName": "stands.asc" };
const treesAs = (mode, type) => ({
  "model.initialization.mode": mode,
  "model.initialization.type": type,
  "model.initialization.file": "trees.txt",
});

Deno.test("a cell has the height of its north-east 10 m square, interpolated from a coarser DEM", async () => {
  const { objects: { elevation }, params } = await read();
  deepEqual([...elevation.values.slice(0, 10)], [100, 100, 105, 125, 145, 165, 185, 200, 200, 200]);
  deepEqual([elevation.grid.west, elevation.grid.north, params.ilandFire.constantFuel], [1000, 2100, true]);
});

Deno.test("the environment file varies settings, and carbon above ground is doubled into fuel", async () => {
  const { objects: { resourceUnits, weather }, ignored } = await read({
    ...ENVIRONMENT,
    ...STANDS,
    "model.settings.carbonCycleEnabled": true,
    "model.site.youngLabileC": 1,
    "model.site.youngLabileAbovegroundFraction": 0.25,
    "model.site.youngRefractoryC": 9000,
    "model.site.somC": 7,
    "model.initialization.snags.swdC": 40,
    "model.site.soilDepth": 30,
  }, {
    "stands.asc": asc(50, "1 -1 0 2", "1 -9999 2 2"),
    "env.txt":
      '# sites\n<table>\n"x";"y";modules.fire.rLand;model.site.youngLabileC;model.climate.tableName\n' +
      "1;0;0.125;2000;ridge\n0;0;0.500;1000;valley\n</table>\n",
  });
  const pools = { downedWood: 0, standingDead: 80, soil: 14 };
  deepEqual(resourceUnits.objects(), [
    { x: 0, y: 0, stockable: 0.5, weather: "valley", rLand: 0.5, litter: 500, ...pools },
    { x: 1, y: 0, stockable: 1, weather: "ridge", rLand: 0.125, litter: 1000, ...pools },
  ]);
  deepEqual([Object.keys(weather), ignored], [["valley", "ridge"], [
    "system.database.in",
    "model.site.soilDepth",
  ]]);
});

Deno.test("an old climate table with an awkward name and a write-ahead log is read and filtered", async () => {
  const project = await read(
    {
      "system.database.climate": "old.sqlite",
      "model.climate.tableName": TABLE,
      "model.climate.filter": "year&gt;2001",
    },
    {},
    (folder) =>
      writeClimate(
        folder.file("database", "old.sqlite"),
        TABLE,
        "Temp, PREC",
        weather(2001, 2002, (date) => ({ temp: date < "2002" ? 30 : 10.5, prec: 0 })).reverse(),
        "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL",
      ),
  );
  const sim = await simulate(project);
  await sim.run();
  near(sim.objects.fireYears.get("kbdi"), 0.2490536931, 1e-9);
});

Deno.test("listed trees stand where their mode puts them, and those outside are skipped", async () => {
  const files = { "trees.txt": "x y species bhdfrom treeheight\n10 20 Psme 30 2500\n150 20 Pico 12 900\n" };
  const single = await read(treesAs("single", "picus"), files),
    unit = await read(treesAs("unit", "single"), files);
  deepEqual(single.objects.trees.object(1), { x: 150, y: 20, species: "Pico", dbh: 12, height: 9 });
  deepEqual(unit.objects.trees.array("x"), [10, 150, 110]);
  match(unit.warnings.join(), /1 of 4 listed trees/);
});

Deno.test("trees per hectare fill their stand, or every unit", async () => {
  const files = {
    "stands.asc": asc(50, "1 -1 0 2", "1 -1 2 2"),
    "trees.txt": "stand_id,count,species,dbh_from,dbh_to,hd\n1,400,Psme,10,20,80\n",
  };
  const byStand = (await read({ ...treesAs("standgrid", "iland"), ...STANDS }, files)).objects.trees
    .objects();
  equal(byStand.length, 200);
  ok(byStand.every(({ x, dbh, height }) => x < 50 && dbh > 10 && dbh < 20 && height === 80 * dbh / 100));
  equal((await read(treesAs("unit", "distribution"), files)).objects.trees.numRows(), 800);
});

Deno.test("a large tree list gives the same trees whether or not it is plain", async () => {
  using folder = tempFolder();
  const rows = Array.from(
    { length: 12_000 },
    (_, i) => `"${i + 1}";${i}.5;7;"Psme";1${i % 9}.25;${"a".repeat(70)}\r\n`,
  )
    .join("");
  const lists = [], arePlain = [];
  for (const last of ["12001;1.5;2;Pico;3;", "12001;1.5; 2;Pico ;3;a"]) {
    writeFileSync(folder.file("trees.txt"), `# trees\r\n"";X;Y;species;dbh;stand_id\r\n${rows}${last}`);
    arePlain.push(await readPlainList(folder.file("trees.txt")) !== undefined);
    lists.push(await readTreeList(folder.file("trees.txt"), []));
  }
  deepEqual(arePlain, [true, false]);
  deepEqual(lists[0], lists[1]);
});

Deno.test("a point that could separate thousands is a decimal point, with a warning, in every table", async () => {
  using folder = tempFolder();
  const firstY = async (rows) => {
    writeFileSync(folder.file("fires.txt"), `year;x;y;area\n${rows}\n`);
    const warnings = [], table = await readPrescribedFires(folder.file("fires.txt"), warnings);
    return [table.get("y", 0), warnings.length];
  };
  deepEqual(await firstY("5;10;1.500;40"), [1.5, 1]);
  deepEqual(await firstY("5;10;1.500;40.5"), [1.5, 0]);
  deepEqual(await firstY("5;10;1.500;40,5"), [1500, 0]);

  const site = await read({ ...ENVIRONMENT, "modules.fire.averageFireSize": 900 }, {
    "env.txt": "<table>\nx\ty\tmodules.fire.averageFireSize\n0\t0\t900\n1\t0\t20.000\n",
  });
  deepEqual([...site.objects.resourceUnits.array("averageFireSize")], [900, 20]);
  match(site.warnings.join(), /env.txt, line 4: "20.000" in column "\S+" could be 20 or 20000\. .*thousands/);

  const warned = async (mode, type, text) =>
    (await read(treesAs(mode, type), { "trees.txt": text })).warnings.join();
  const cohorts = "count;species;dbh_from;dbh_to;hd\n1.200;Psme;10;20;80\n";
  match(await warned("unit", "iland", cohorts), /line 2: "1.200" in column "count"/);
  const list = "x;y;species;dbh\n1.010;5;Psme;30\n", large = list + "15;5;Psme;30\n".repeat(80_000);
  for (const text of [list, large]) {
    match(await warned("single", "single", text), /line 2: "1.010" in column "x"/);
  }
  equal(await warned("single", "single", `${large}15;5;Psme;30.5\n`), "");
});

Deno.test("trees without a stand, stands without trees and impossible heights are warned of", async () => {
  const warned = async (mode, type, text) =>
    (await read({ ...treesAs(mode, type), ...STANDS }, { "stands.asc": asc(100, "1 2"), "trees.txt": text }))
      .warnings.join();
  const cohort = (stand, hd) => `stand_id,count,species,dbh_from,dbh_to,hd\n${stand},9,Psme,30,40,${hd}\n`;
  equal(await warned("standgrid", "iland", `${cohort(1, 80)}2,9,Psme,30,40,80\n`), "");
  match(
    await warned("standgrid", "iland", `${cohort(1, 80)}22,9,Psme,30,40,80\n`),
    /trees of 1 stand are left out.*: 22\.,No trees stand in 1 of the grid's 2 stands, on 1 ha: 2\./,
  );
  match(await warned("standgrid", "iland", cohort(7, 80)), /gives no trees/);
  match(await warned("standgrid", "iland", cohort(1, 0.8)), /9 of 9 trees are thick but under 4 m/);
  match(
    await warned("single", "picus", "x,y,species,bhdfrom,treeheight\n5,5,Psme,30,25\n5,5,Psme,2,250\n"),
    /1 of 2 trees are thick but under 4 m/,
  );
});

Deno.test("a whole project's list keeps each tree's values when some before it are skipped", async () => {
  const files = { "trees.txt": "x,y,species,dbh\n900,5,Psme,10\n5,6,Pico,20\n-1,5,Psme,30\n7,8,Psme,40\n" };
  deepEqual((await read(treesAs("single", "single"), files)).objects.trees.objects(), [
    { x: 5, y: 6, species: "Pico", dbh: 20 },
    { x: 7, y: 8, species: "Psme", dbh: 40 },
  ]);
});

Deno.test("a project from Windows runs, with its placeholders and the gaps in its species table", async () => {
  const readWith = (species) =>
    read({
      ...ENVIRONMENT,
      ...treesAs("single", "single"),
      "model.world.DEM": ".\\DEM.ASC",
      "system.path.database": "Database\\",
      "system.database.in": "regional.sqlite",
      "modules.fire.KBDIref": 0,
    }, {
      "env.txt": "x y modules.fire.KBDIref\r\n0 0 0.125\r\n1 0 0.25\r\n",
      "trees.txt": `x y species dbh\n5 5 ${species} 30\n`,
    }, (folder) => {
      const database = new sqlite.Database(folder.file("database", "Regional.sqlite"));
      database.exec(`CREATE TABLE species (shortName, barkThickness);
        INSERT INTO species VALUES ('piab', 0.065), ('coav', NULL)`);
      database.close();
    });
  const sim = await simulate(await readWith("piab"));
  await sim.run();
  deepEqual([...sim.objects.fireGrids.KBDIref.values], [0.125, 0.25]);
  await rejects(readWith("coav").then(simulate), /"coav" has barkThickness nothing/);
});

Deno.test("both builds of SQLite read a database and its log, and name a damaged one", async () => {
  using folder = tempFolder();
  const days = [{ date: "2001-01-01", prec: "1.5" }, { date: "2001-01-02", prec: 2 }];
  writeClimate(folder.file("plain"), TABLE, "prec", days);
  writeClimate(
    folder.file("logged"),
    TABLE,
    "prec",
    days,
    "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL",
  );
  writeFileSync(folder.file("damaged"), readFileSync(folder.file("plain")).fill(7, 100));
  const rain = (name, condition = "day > 0") =>
    withDatabase(folder.file(name), (table) => table(TABLE).read(["prec"], condition));
  for (const name of ["plain", "logged"]) deepEqual(await rain(name), { prec: [1.5, 2] });
  await rejects(rain("damaged"), { name: "InputError", message: /damaged: .*malformed/ });
  await rejects(rain("plain", "day >"), { name: "InputError", message: /syntax error/ });
  for (const builtIn of [true, false]) {
    const sql = `SELECT prec FROM ${sqlName(TABLE)}`;
    const rows = (name) => readSqlite(folder.file(name), (query) => [...query(sql)].length, { builtIn });
    for (const name of ["plain", "logged"]) equal(await rows(name), 2);
    await rejects(rows("damaged"), SqliteProblem);
  }
  deepEqual(readdirSync(folder.path).sort(), ["damaged", "logged", "plain"]);
});

Deno.test("what would surprise a project's owner is said", async () => {
  const { warnings } = await read({
    "modules.fire.enabled": "",
    "modules.fire.onAfterFire": "process.exit(9)",
    "modules.fire.crownKill2": 0.00445,
    "modules.fire.fireSizeSigma": 1,
    "modules.fire.KBDIRef": 0.1,
    "model.settings.permafrost.enabled": true,
  });
  equal(warnings.length, 5);
  match(
    warnings.join(),
    /nothing burns.*crownKill2.*JavaScript.*never run.*permafrost.*did you mean "KBDIref"/,
  );
});

Deno.test("columns that are not read are named", async () => {
  using folder = tempFolder();
  const { warnings } = await read(ENVIRONMENT, { "env.txt": "x,y,Remarks\n0,0,wet\n1,0,dry\n" });
  writeFileSync(folder.file("fires.csv"), "year,x,y,area,lenght\n1,5,5,2,100\n");
  await readPrescribedFires(folder.file("fires.csv"), warnings);
  match(warnings.join(), /"Remarks" .* ignored.*"lenght" .* did you mean "length"/);
});

Deno.test("in mode map each stand has the trees of its own file", async () => {
  const settings = {
    ...treesAs("map", "distribution"),
    ...STANDS,
    "model.initialization.mapFileName": "map.txt",
  };
  const files = {
    "stands.asc": asc(100, "1 2"),
    "map.txt": "id;filename\n1;a.txt\n2;b.txt\n3;\n",
    "a.txt": "count;species;dbh_from;dbh_to;hd\n3;Psme;30;20;80\n0;Pico;0;0;0\n",
    "b.txt": "stand_id;count;species;dbh_from;dbh_to;hd\n1;7;Pien;20;30;80\n2;2;Pico;20;30;80\n",
  };
  const { objects: { trees }, warnings } = await read(
    { ...settings, "model.initialization.file": "" },
    files,
  );
  const found = trees.objects().map(({ x, species }) => `${species} ${Math.floor(x / 100)}`);
  deepEqual(found, ["Psme 0", "Psme 0", "Psme 0", "Pico 1", "Pico 1"]);
  match(warnings.join(), /^b.txt has a column stand_id[^,]*, which[^,]*$/);
  await rejects(read({ ...settings, "model.world.standGrid.enabled": false }, files), /needs a stand grid/);
});

Deno.test("as in iLand, part of a tree in a unit is a tree, and mode single fills the first unit", async () => {
  const files = { "trees.txt": "count,species,dbh_from,dbh_to,hd\n2.01,Psme,10,20,80\n" };
  const count = async (mode) => (await read(treesAs(mode, "iland"), files)).objects.trees.numRows();
  deepEqual([await count("unit"), await count("single")], [6, 3]);
});

Deno.test("Picus numbers are species, and trees under 4 m are counted", async () => {
  const rows = "92;95;5;310;0\n96;95;6;370;1\n98;95;30;2200;17\n";
  const project = await read({ ...treesAs("single", "picus"), "modules.fire.minimumFuel": 0 }, {
    "trees.txt": `x;y;bhdfrom;treeheight;species\n${rows}`,
  });
  deepEqual(project.objects.trees.array("species"), ["piab", "piab", "fasy"]);
  const prescribedFires = createTable([{ year: 1, x: 95, y: 95, area: 0.01 }]);
  const sim = await simulate({ ...project, objects: { ...project.objects, prescribedFires } });
  await sim.run();
  equal(sim.objects.fires.get("n_trees", 0), 3);
});

Deno.test("a species is active by any number but 0, stored as a number or as text", async () => {
  const settings = { ...treesAs("single", "single"), "system.database.in": "own.sqlite" };
  const { objects } = await read(settings, { "trees.txt": "x y species dbh\n5 5 a 30\n" }, (folder) => {
    const database = new sqlite.Database(folder.file("database", "own.sqlite"));
    database.exec(`CREATE TABLE species (shortName, active, barkThickness DEFAULT 0.05);
      INSERT INTO species (shortName, active) VALUES ('a', '1'), ('b', 2), ('c', '0'), ('d', NULL), ('e', 1.0)`);
    database.close();
  });
  deepEqual(objects.species.array("shortName"), ["a", "b", "e"]);
});

Deno.test("sampled years follow iLand's rules for the list and for batchYears", async () => {
  async function years(randomSamplingList, batchYears) {
    const climate = Object.entries({ randomSamplingEnabled: true, randomSamplingList, batchYears });
    const project = await read(
      Object.fromEntries(climate.map(([key, value]) => [`model.climate.${key}`, value])),
    );
    const sim = await simulate(project, 4);
    await sim.run();
    return [sim.objects.fireYears.array("weather_year").join(), project.warnings.join()];
  }
  deepEqual(await years('"2,0,1,1"', 3), ["2003,2001,2002,2002", ""]);
  deepEqual(await years("[2 | 0]", 3.9), ["2003,2001,2003,2001", ""]);
  match((await years("", "")).join(), /^2001,2001,2001,2001,.*batchYears is not set, and so is 1/);
  match((await years("0-2", 3)).join(), /^2001,2003,2001,2003,.*no ranges/);
  await rejects(years("0 3", 3), /batchYears: .* must be 4 or more/);
  await rejects(years("c(0, 1)", 3), /expected the places of years/);
});

Deno.test("in the environment a negative id is outside, the last row counts, and an empty cell is the default", async () => {
  const grid = { "model.world.environmentMode": "grid", "model.world.environmentGrid": "env.asc" };
  const units = async (settings, files) => {
    const { objects: { resourceUnits }, warnings } = await read({ ...ENVIRONMENT, ...settings }, files);
    return [resourceUnits.objects().map(({ x, rLand }) => `${x}: ${rLand}`).join(), warnings.join()].join(
      " ",
    );
  };
  const byId = { "env.asc": asc(100, "-1 3"), "env.txt": "id,modules.fire.rLand\n3,0.2\n3,0.4\n" };
  match(await units(grid, byId), /^1: 0.4 .*several rows for id 3/);
  const byPlace = { "env.txt": "id,x,y,modules.fire.rLand\n-1,0,0,0.2\n2,1,0,\n" };
  match(await units({ "modules.fire.rLand": 0.5 }, byPlace), /^1: 1 .*empty for 1 of 1 units/);
});

Deno.test("a second section of one name is not read, as in iLand", async () => {
  const text = xml(SETTINGS).replace("</modules>", "<fire><KBDIref>0.1</KBDIref></fire></modules>");
  const { params, warnings } = await read({}, { "project.xml": text });
  equal(params.ilandFire.KBDIref, undefined);
  match(warnings.join(), /KBDIref stands in a second section/);
});

Deno.test("a faulty project is refused with the cause", async () => {
  const laughs = `<!DOCTYPE project [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><project>&b;</project>`;
  const cases = [
    [{}, { "project.xml": "<project>\n<model></project>" }, /line 2 is not well-formed/],
    [{}, { "project.xml": laughs }, /entities/],
    [{}, { "project.xml": `<project>${"<a>".repeat(5000)}${"</a>".repeat(5000)}</project>` }, /nested/],
    [{}, { "project.xml": "<kml></kml>" }, /expected an iLand project/],
    [{ "modules.fire.rLand": "0,5" }, {}, /rLand: expected a number with a decimal point/],
    [{ "modules.fire.enabled": "yes" }, {}, /expected true or false/],
    [{ "system.path.home": "D:\\iLand\\valley" }, {}, /system.path.home: there is no folder D:/],
    [{ "model.world.width": 250 }, {}, /multiple of 100/],
    [{ "model.world.width": 1e9 }, {}, /limit/],
    [{ "model.world.location.x": 0 }, {}, /no heights in the project/],
    [{ "model.world.location.rotation": 30 }, {}, /north-up/],
    [{ "model.climate.tableName": "valey" }, {}, /no table "valey"; did you mean "valley"/],
    [
      { "model.climate.tableName": "species", "system.database.climate": "species.sqlite" },
      {},
      /no column "prec"/,
    ],
    [{ "model.climate.filter": "1; DELETE FROM valley" }, {}, /filter has ";"/],
    [{ "model.climate.filter": "month != 3" }, {}, /2001-04-01 where 2001-03-01/],
    [{ "system.database.climate": "none.sqlite" }, {}, /no such file/],
    [{ "system.database.climate": "../dem.asc" }, {}, /not an SQLite database/],
    [ENVIRONMENT, { "env.txt": "x,y,modules.fire.rLand\n0,0,1\n" }, /no row for x 1, y 0/],
    [
      ENVIRONMENT,
      { "env.txt": "x,y,modules.fire.rLnd\n0,0,1\n1,0,1\n" },
      /did you mean "modules.fire.rLand"/,
    ],
    [ENVIRONMENT, { "env.txt": "x,y,rLand\n0,0,1\n1,0,1\n" }, /write "modules.fire.rLand"/],
    [treesAs("single", "single"), { "trees.txt": "x,y,species\n1,1,Psme\n" }, /no column "dbh"/],
    [
      treesAs("single", "single"),
      { "trees.txt": "<t>\nx,y,species,dbh\n1,a,Psme,3\n" },
      /trees.txt.* line 3/,
    ],
  ];
  for (const [settings, files, message] of cases) {
    await rejects(read(settings, files).then(simulate), { name: "InputError", message });
  }
});

Deno.test("the command writes the manual's table, the grids and a report", async () => {
  using folder = tempFolder();
  const args = ["iland", `${EXAMPLE}/project.xml`, "--years", "6", "--out", folder.path, "--fires"];
  const { code, stderr } = await fireweed(...args, `${EXAMPLE}/fires.txt`);
  equal(code, 0, stderr);
  match(stderr, /^Ignored 2 settings .*\nWarning: 1 of 2 prescribed fires fall outside/);
  const table = readFileSync(folder.file("fire.csv"), "utf8");
  equal(
    table.split("\n")[0],
    "year,fireId,area_plan_m2,area_m2,iterations,coord_x,coord_y,n_trees,n_trees_died,basalArea_total," +
      "basalArea_died,psme_died,avgFuel_kg_ha,windSpeed,windDirection",
  );
  match(table, /\n5,\d+,400000,\d+,\d+,10,990,/);
  match(readFileSync(folder.file("nFire.asc"), "utf8"), /ncols\s+24\s+nrows\s+20\s+xllcorner\s+500000/);
  match(readFileSync(folder.file("report.html"), "utf8"), /<h1>Fires in iland-example<[^]*blows towards 90°/);

  cpSync(`${EXAMPLE}/fires.txt`, folder.file("fire.csv"));
  const again = { years: 6, out: folder.path, fires: folder.file("fire.csv"), onMessage() {} };
  await rejects(runIlandProject(`${EXAMPLE}/project.xml`, again), {
    name: "InputError",
    message: /would replace/,
  });
});

Deno.test("the command replaces its own results, but not another's report or a Shapefile's CRS", async () => {
  const run = (out) => runIlandProject(`${EXAMPLE}/project.xml`, { years: 1, out, onMessage() {} });
  const hers = await renderReport({ title: "A study", sections: [] });
  for (const name of ["border.prj", "report.html"]) {
    using folder = tempFolder();
    for (const file of [name, "border.shp"]) writeFileSync(folder.file(file), hers);
    await rejects(run(folder.path), { name: "InputError", message: new RegExp(`would replace .*${name}`) });
    equal(readFileSync(folder.file(name), "utf8"), hers);
  }
  using folder = tempFolder();
  await run(folder.path);
  await run(folder.path);
});

dataTest("Dogrib's terrain burns under Seattle's weather", async () => {
  const days = (await readTable(dataPath("weather", "seattle-daily-2012-2015.csv"))).objects()
    .map(({ date, temp_min, temp_max, precipitation }) => ({ date, temp_min, temp_max, precipitation }));
  const project = await read(
    {
      "model.world.width": 12_000,
      "model.world.height": 12_000,
      "model.world.location.x": 457_900,
      "model.world.location.y": 5_716_800,
      "model.world.DEM": dataPath("maps", "dogrib", "elevation.asc"),
      "system.database.climate": "seattle.sqlite",
      "modules.fire.meanAnnualPrecipitation": 1000,
    },
    {},
    (folder) =>
      writeClimate(folder.file("database", "seattle.sqlite"), "valley", "min_temp, max_temp, prec", days),
  );
  const sim = await simulate(project, 3);
  await sim.run();
  const { fireYears } = sim.objects;
  // iLand's indices without snow, of which Seattle has little. Its constant fuel burns from 0.125 up.
  [0.1203151758, 0.1066530132, 0.1415245104].forEach((kbdi, row) =>
    near(fireYears.get("kbdi", row), kbdi, 1e-6)
  );
  deepEqual(fireYears.array("burned_ha").map((ha) => ha > 0), [false, false, true]);
});

Deno.test("a file of stands that is planted by unit is warned of", async () => {
  const files = { "trees.txt": "stand_id,count,species,dbh_from,dbh_to,hd\n1,2,Psme,10,20,80\n" };
  for (const mode of ["unit", "single"]) {
    match((await read(treesAs(mode, "iland"), files)).warnings.join(), /all its stands.*to standgrid/);
  }
});
