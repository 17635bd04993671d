import { deepEqual, equal, rejects, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { strToU8, zipSync } from "fflate";
import fc from "fast-check";
import { readTable, writeTable } from "../../../../lib/io/mod.ts";
import { parseTable } from "../../../../lib/io/table/read_table.ts";
import { csvPieces } from "../../../../lib/io/table/write_table.ts";
import { createTable, orderedTable } from "../../../../lib/base/table.ts";
import { tempFolder } from "../../../helpers.ts";

const formatCsv = (table) => Buffer.concat([...csvPieces(table)]).toString();

const CLEAN = "group,species,B\n1,Épinette’s,1234.5\n2,Pine,\n";
const ROWS = [{ group: 1, species: "Épinette’s", B: 1234.5 }, { group: 2, species: "Pine", B: null }];
const columns = { group: "integer", species: "text", B: "number?" } as const;

Deno.test("a table reads the same however it was saved", async () => {
  using folder = tempFolder();
  const forms = {
    clean: CLEAN,
    "BOM and CRLF": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`,
    CR: CLEAN.replaceAll("\n", "\r"),
    "UTF-16": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
    "UTF-16, big-endian": Buffer.from(CLEAN, "utf16le").swap16(),
    "Windows-1252": Buffer.from(CLEAN.replace("’", "\x92"), "latin1"),
    German: "group;species;B\n1;Épinette’s;1.234,5\n2;Pine;NA",
    French: "sep=;\ngroup;species;B\n1;Épinette’s;1\u202f234,5\n2;Pine;#N/A",
    thousands: CLEAN.replace("1234.5", '"1,234.5"'),
    padded: 'group | species | B\n 1 | "Épinette’s" | 1234.5 \n2 | Pine | - ',
    titles: `Cohorts, 2020\n\n# exported\n${CLEAN}`,
    "empty rows and columns":
      ",Cohorts,,,\n,,,,\n,group,species,B,\n,1,Épinette’s,1234.5,\n,,,,\n,2,Pine,,\n",
    "write.csv": '"","group","species","B"\n"1",1,"Épinette’s",1234.5\n"2",2,"Pine",NA\n',
    "write.table": '"group" "species" "B"\n"1" 1 "Épinette’s" 1234.5\n"2" 2 "Pine" NA\n',
  };
  for (const [name, content] of Object.entries(forms)) {
    writeFileSync(folder.file("a.csv"), content);
    deepEqual((await readTable(folder.file("a.csv"))).objects(), ROWS, name);
    deepEqual((await readTable(folder.file("a.csv"), { columns })).objects(), ROWS, name);
  }
});

Deno.test("columns are found regardless of spelling and order, and optional ones may be absent", () => {
  const table = parseTable("note,Pixel Group,SPECIES_CODE\nx,1,007", {
    columns: { speciesCode: "text", pixelGroup: "number" },
    optionalColumns: { age: "number?" },
  });
  deepEqual(table.objects(), [{ speciesCode: "007", pixelGroup: 1 }]);
});

Deno.test("codes stay text, and a single column is not split", () => {
  deepEqual(parseTable("a,b,c,d\n0012E3,12E3,12345678901234567890,1e+05").objects(), [
    { a: "0012E3", b: "12E3", c: "12345678901234567890", d: 100_000 },
  ]);
  deepEqual(parseTable("cover\n1,5\n2,25").array("cover"), [1.5, 2.25]);
  deepEqual(parseTable("Plots\na,b\n1,5").objects(), [{ a: 1, b: 5 }]);
  deepEqual(parseTable("name\nJack pine\nBlack spruce").array("name"), ["Jack pine", "Black spruce"]);
});

Deno.test("what is ambiguous or broken is named by its line", async () => {
  using folder = tempFolder();
  const cases: [string | Uint8Array, RegExp][] = [
    ["group;species;B\n1;a;1.234", /line 2: "1.234" in column "B" could be 1.234 or 1234/],
    ['group,species,B\n1,a,"1,234"', /could be 1234 or 1.234/],
    ["group;species;B\n1;a;1,5\n2;b;2.5", /line 3: .*found "2.5"; the decimal mark here is ","/],
    ["group,species,B\n1,a,1,5\n2,b,2,5", /line 2: expected 3 cells, found 4[^]*line 3/],
    [`${CLEAN}3,Fir`, /line 4: expected 3 cells, found 2/],
    [`${CLEAN}Total,,1234.5`, /line 4: .* looks like a total/],
    [`${CLEAN}Source: survey,,`, /line 4: .* total or a note/],
    [`${CLEAN}3,"Fir,1\n`, /line 4: a quote/],
    ['group,species,B\n1,"a\nb",1\n1.5,,x', /line 4: expected a whole number[^]*expected text[^]*found "x"/],
    ["group,specie,B\n1,a,1", /no column "species" among "group", "specie", "B"/],
    ["group,species,B,b\n1,a,1,2", /columns 3 and 4 are both named/],
    ["1,a,1\n2,b,2", /line 1: expected the names of the columns/],
    ["1,a,1\ngroup,species,B\n2,b,2", /line 1: this looks like data/],
    ["species,group,B\na,1,\nb,2,5,", /line 3: expected 3 cells, found 4/],
    ["\n\n", /it is empty/],
    [zipSync({ "xl/workbook.xml": strToU8("<x/>") }), /damaged/],
  ];
  for (const [content, message] of cases) {
    writeFileSync(folder.file("a.csv"), content);
    await rejects(readTable(folder.file("a.csv"), { columns }), { name: "InputError", message });
  }
  deepEqual(parseTable("a;B\n1;1.234", { decimal: "," }).array("B"), [1234]);
  throws(() => parseTable(CLEAN, { seperator: ";" } as never), /did you mean "separator"/);
});

Deno.test("a written table has plain numbers and no formulas", async () => {
  using folder = tempFolder();
  const table = createTable({ x: [-0.1, Infinity, null, NaN], name: ["=1+1", 'a,"b"', "-x", null] });
  await writeTable(folder.file("new", "a.csv"), table);
  equal(readFileSync(folder.file("new", "a.csv"), "utf8"), `x,name\n-0.1,'=1+1\nInf,"a,""b"""\n,'-x\n,\n`);
});

Deno.test("any written numbers and text read back the same", () => {
  const name = fc.string({ unit: fc.constantFrom(...`ab=+-@'",;|\t\n #1é`), minLength: 1 }).filter((s) =>
    s === s.trim()
  );
  const row = fc.record({ x: fc.double({ noNaN: true }).map((x) => x + 0), name }, { noNullPrototype: true });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      const text = formatCsv(createTable(rows));
      deepEqual(parseTable(text, { columns: { x: "number", name: "text" } }).objects(), rows);
    }),
    { seed: 3, numRuns: 300 },
  );
});

Deno.test("a written table reads back whole, whatever its rows and names could be taken for", () => {
  const readBack = (names, columns) => {
    const table = parseTable(formatCsv(orderedTable(names, columns)));
    deepEqual([table.columnNames(), names.map((name) => [...table.array(name)])], [names, columns]);
  };
  readBack(["id", "note"], [["#1", "a"], [null, "b"]]);
  readBack(["zone", "100", "500"], [["north", "south"], [1, 2], [3, 4]]);
  readBack(["zone", "ha"], [["a", "zone", null, "Total"], ["b", "ha", "d", "c"]]);
  readBack(["zone name"], [["zone 1", null, "zone 2"]]);
  deepEqual(parseTable("zone,100,500\na,1,2", { columns: { 100: "number" } }).array("100"), [1]);
  throws(() => parseTable('"a","1","2"\n"b","3","4"'), /expected the names of the columns/);
  deepEqual(parseTable('x,y\n1,2\n"# dry, windy",\n3,4').array("x"), [1, 3]);

  const words = ["zone", "a b", "#1", "# a, b", "Total", "=x", "a;b", "a|b", 'a"b', "a\nb", "é"];
  const names = fc.uniqueArray(fc.constantFrom(...words, "100", "2.5", "7", "2020"), {
    minLength: 1,
    maxLength: 4,
  });
  const kinds = [fc.constantFrom(...words), fc.integer(), fc.double({ noNaN: true }).map((x) => x + 0)];
  const tables = fc.tuple(names, fc.nat(5)).chain(([names, rows]) => {
    const column = fc.oneof(
      ...kinds.map((kind) => fc.array(fc.option(kind, { freq: 3 }), { minLength: rows, maxLength: rows })),
    );
    return fc.tuple(fc.constant(names), fc.tuple(...names.map(() => column)));
  });
  // A row of nothing but separators is how spreadsheets save an empty one.
  const withoutEmptyRows = tables.filter(([names, columns]) =>
    names.length === 1 || columns[0].every((_, row) => columns.some((column) => column[row] !== null))
  );
  fc.assert(fc.property(withoutEmptyRows, ([names, columns]) => readBack(names, columns)), {
    seed: 1,
    numRuns: 1000,
  });
});

Deno.test("a header below 100 rows of titles is refused by the limit's name, and headerLine finds it", () => {
  const text = "A title\n".repeat(100) + "a,b\n1,2\n3,4\n";
  throws(() => parseTable(text, {}), /limit of 100 rows/);
  deepEqual(parseTable(text, { headerLine: 101 }).array("b"), [2, 4]);
});

Deno.test("numbers and text of any length are written as String spells them", () => {
  const decimal = fc.tuple(fc.integer({ min: -2e15, max: 2e15 }), fc.nat(16), fc.nat(16))
    .map(([digits, cut, places]) => Number(`${Math.trunc(digits / 10 ** cut)}e-${places}`));
  const edges = [-0, 1e-6, 1e-7, 0.1 + 0.2, 999_999_999.999999, 1e9, 1e21, "é".repeat(200_000)];
  const number = fc.oneof(decimal, fc.double({ noNaN: true, noDefaultInfinity: true }));
  fc.assert(
    fc.property(fc.array(number, { minLength: 100 }), (x) => {
      equal(formatCsv(createTable({ x })), `x\n${x.join("\n")}\n`);
    }),
    { seed: 1, examples: [[edges]] },
  );
});

Deno.test("a row may end early, unless it is cut short, is a note or has lost a cell in its middle", async () => {
  const station = await readTable(
    fileURLToPath(new URL("../cases/table-short-row/station.csv", import.meta.url)),
  );
  deepEqual(station.array("Temp (°C)"), [18, null, 20]);
  deepEqual(parseTable("day,rain,note\n1,2,x\n2\n3,4\n").objects().slice(1), [
    { day: 2, rain: null, note: null },
    { day: 3, rain: 4, note: null },
  ]);
  const refusals = {
    "a,b,c\n1,2,3\n4,5": /line 3: .*cut short/,
    "a,b,c\nx,2,3\nSecond survey\ny,5,6\n": /line 3: .*a note/,
    "a,b,c\n1,2,3\n4;5;6\n7,8,9\n": /line 3: expected 3 cells, found 1/,
    "a,b,c\n1,2,pine\n4,fir\n7,8,fir\n":
      /line 3: expected a number in column "b", found "fir"; the row is short/,
    "a b c\n1 2 3\n4 6\n7 8 9\n": /line 3: expected 3 cells, found 2/,
    "zone,area, ha,age\n1,20,30\n2,40,50\n": /no row is as long as the header/,
  };
  for (const [text, message] of Object.entries(refusals)) {
    throws(() => parseTable(text), (error) => message.test([error.message, ...error.problems].join()), text);
  }
  throws(() => parseTable("a,b\n1,2\n3\n", { columns: { b: "number" } }), /line 3: .*an empty cell/);
  const wide = Array.from({ length: 5000 }, (_, i) => `c${i}`).join();
  const sparse = `${wide}\n${"1,".repeat(4999)}1\n${"1,2\n".repeat(5000)}`;
  throws(() => parseTable(sparse, { headerLine: 1 }), /far shorter than its header/);
});

Deno.test("numbers can name columns, but a first row of data is still no header", () => {
  deepEqual(parseTable("Year, Month, 1, 2, 3\n2001, 5, 0, 2.5, 0\n").columnNames(), [
    "Year",
    "Month",
    "1",
    "2",
    "3",
  ]);
  deepEqual(parseTable("Areas\nzone,0,40,80,120\nnorth,5,9,2,1\n").array("80"), [2]);
  for (const text of ["a,1,2,3\nb,4,5,9\n", "a,1,2,3,4\nb,2,3,4,5\n", "NA,1,2\n3,4,5\n", "1,2,3\n4,5,6\n"]) {
    throws(() => parseTable(text), /expected the names of the columns/, text);
  }
});

Deno.test("what only a late row shows of a column holds for the rows above it", () => {
  const table = parseTable("a;b;c;d\n1.50;1.234;2.500;-\n2;7;3;\nx;1,5;4;y\n");
  deepEqual(table.columnNames().map((name) => table.array(name)), [
    ["1.50", "2", "x"],
    [1234, 7, 1.5],
    [2500, 3, 4],
    ["-", null, "y"],
  ]);
});

Deno.test("a decimal of up to 18 digits is read as Number reads it", () => {
  const decimal = fc.stringMatching(/^-?(0|[1-9][0-9]{0,8})(\.[0-9]{0,9})?$/);
  fc.assert(
    fc.property(fc.array(decimal, { minLength: 20 }), (cells) => {
      deepEqual(
        parseTable(`x,y\n${cells.map((cell) => `${cell},1\n`).join("")}`).array("x"),
        cells.map(Number),
      );
    }),
    { seed: 2 },
  );
});
