import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { createGrid, createRaster, createTable } from "fireweed";
import { readFireRegime, regimeParams } from "fireweed/modules";
import { dataPath, dataTest } from "../../data.ts";
import { near, tempFolder } from "../../helpers.ts";

/** 10,000 ha, from 0 to 10,000 m each way. */
const grid = createGrid({ rows: 100, cols: 100, cellSize: 100, west: 0, north: 10_000 });
const flammable = createRaster(grid, 1);
const zones = createRaster(grid, (_, col) => col < 50 ? 1 : 2, { labels: { 1: "West", 2: "East" } });
const FIRES = {
  year: [1990, 1995, 2001, 2005, 2007, 1960],
  size_ha: [1000, 250, 2500, 400, 9000, 700],
  x: [500, 900, 8000, 8000, 20_000, 500],
  y: [500, 700, 500, 500, 500, 500],
  CAUSE: ["L", "L", "L", "H", "L", "L"],
};
const chosen = { flammable, years: [1981, 2020], where: { CAUSE: ["L"] } };
const intervals = ({ tables }) =>
  Object.fromEntries(tables.zones.objects().map((row) => [row.zone, row.interval_years]));

Deno.test("a record of points is cut to the area, years and cause, and gives each zone its interval", async () => {
  const regime = await readFireRegime(createTable(FIRES), { ...chosen, zones });
  near(intervals(regime).all, 10_000 * 40 / 3750, 0.01);
  deepEqual([intervals(regime).West, intervals(regime).East], [160, 80]);
  deepEqual([0, 99].map((cell) => regime.fireReturnInterval.values[cell]), [160, 80]);
  match(
    regime.notes[0],
    /3 fires .* 1 with another CAUSE \("H"\), 1 of other years and 1 outside the study area/,
  );
  match(regime.warnings.join("\n"), /short: 3 fires of 200 ha or more in 40 years/);
  deepEqual(regimeParams(regime).sizeDistribution.sizesHa, [250, 1000, 2500]);
});

Deno.test("a perimeter counts where it lies, less its islands", async () => {
  const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
  const geometry = {
    type: "Polygon",
    coordinates: [square(4000, 1000, 4000), square(6000, 2000, 2000 - 1000)],
  };
  const features = [{ type: "Feature", geometry, properties: { YEAR: 2000 } }];
  const regime = await readFireRegime({ crs: null, features }, { flammable, zones, years: [1981, 2020] });
  deepEqual(regime.tables.zones.array("burned_ha_per_year").toSorted((a, b) => a - b), [10, 27.5, 37.5]);
  const [{ size_ha, shape_index, island_share }] = regime.tables.fires.objects();
  deepEqual([size_ha, shape_index, island_share], [1500, 1, 1 / 16]);
});

Deno.test("a record in acres, with dates, semicolons and decimal commas, gives the same regime", async () => {
  using folder = tempFolder();
  writeFileSync(
    folder.file("f.csv"),
    "\uFEFFDate;Area;X;Y\n03.07.1990;2471,0538;500;500\n\n2001-06-02;6177,6345;8000;500\n",
  );
  const options = { flammable, years: [1986, 2020], field: "area", yearField: "date", unit: "acres" };
  equal(intervals(await readFireRegime(folder.file("f.csv"), options)).all, 100);
});

Deno.test("a record that cannot give a regime is refused with the cause", async () => {
  const { year: _, ...undated } = FIRES;
  for (
    const [fires, options, message] of [
      [{ ...FIRES, x: FIRES.x.map((x) => -x) }, {}, /none of its 4 fires lies in the study area/],
      [undated, {}, /has no years/],
      [{ ...FIRES, size_ha: FIRES.size_ha.with(1, -3) }, {}, /fire 2 has the size -3/],
      [{ ...FIRES, size_ha: FIRES.size_ha.map(() => 0) }, {}, /has a size above 0/],
      [FIRES, { where: { CAUSE: "Lightning" } }, /values that occur are "H" and "L"/],
      [FIRES, { years: [1900, 1950] }, /runs from 1960 to 2007/],
      [FIRES, { unit: "km2" }, /unit must be/],
      ...["size_km2", "Area (km²)", "SQ_MILES", "area_m2", "Shape_Area"].map((field) => [
        { ...FIRES, [field]: FIRES.size_ha },
        { field },
        /neither hectares nor acres/,
      ]),
      [{ ...FIRES, year: FIRES.year.with(0, 1190) }, { years: undefined }, /no fire between 1190 and 1960/],
      [{ year: [1990], size_ha: [5], lat: [55], CAUSE: ["L"] }, {}, /a latitude but no field "longitude"/],
    ]
  ) await rejects(readFireRegime(createTable(fires), { ...chosen, ...options }), message);
});

Deno.test("eastings place a fire, the year 9999 is unknown, and a repeated fire is pointed out", async () => {
  using folder = tempFolder();
  const rows = [
    "1981,1000,500,500",
    "1981,1000,500,500",
    "2020,2000,700,500",
    "9999,5,1,1",
    "1990,900,-5000,1",
  ];
  writeFileSync(folder.file("f.csv"), ["year,size_ha,Easting,Northing", ...rows].join("\n"));
  const regime = await readFireRegime(folder.file("f.csv"), { flammable });
  deepEqual([regime.years, intervals(regime).all], [[1981, 2020], 100]);
  match(regime.warnings[0], /1 fire with the year, size and place of another/);
});

// Worked out apart from this code: fires, large ones, dispersion, their mean, the Pareto shape and mean, the lognormal.
const CHECK_VALUES = [
  ["alberta-2006-2024.csv", {}, [26_551, 488, 1.713, 13_441, 0.3159, 23_309, 2355, 1.742]],
  ["alberta-2006-2024.csv", { general_cause: "Lightning" }, [
    9292,
    394,
    1.428,
    11_586,
    0.2566,
    20_128,
    2689,
    1.673,
  ]],
  ["nfdb-nwt-1971-2000.csv", {}, [250, 29, 0.512, 79_634, 0.0759, 94_132, 9140, 2.295]],
];

dataTest("the records of Alberta and the Northwest Territories give their check values", async () => {
  for (const [file, where, expected] of CHECK_VALUES) {
    const years = file.match(/\d{4}/g).map(Number);
    const { tables, dispersion } = await readFireRegime(dataPath("fires", file), { where, years });
    const [{ fires, large_fires }] = tables.zones.objects(),
      [observed, pareto, lognormal] = tables.sizeFits.objects();
    const found = [
      fires,
      large_fires,
      dispersion,
      observed.mean_ha,
      pareto.shape,
      pareto.mean_ha,
      lognormal.median_ha,
      lognormal.sd_log,
    ];
    deepEqual(found.slice(0, 2), expected.slice(0, 2));
    ok(found.every((value, i) => Math.abs(value / expected[i] - 1) < 0.001), `${file}: ${found}`);
  }
});
