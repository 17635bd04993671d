// Pages as a reader meets them, in Chromium. `.ci/checks/browser.sh` runs this.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { createGrid, createRaster, plotRaster, plotRasters, renderReport } from "fireweed";
import { hasBrowser, launchChromium } from "../../chromium.ts";

const grid = createGrid({ rows: 900, cols: 1300, cellSize: 30, west: -500_000, north: 7_000_000 });
const NAMES = ["pine", "<b>fir</b>", "aspen", "larch"];
/** Every cell differs from its neighbours, and 0 is missing. */
const typeAt = (row: number, col: number) => (3 * row + col) % 5;
const labels = Object.fromEntries(NAMES.map((name, i) => [i + 1, name]));
const types = createRaster(grid, typeAt, { noData: 0, labels });
const amounts = createRaster(grid, (row, col) => 100 * row + col % 100);

async function zoomTo(page, n: string, row: number, col: number) {
  const [x, y] = [grid.west + 30 * col, grid.north - 30 * row];
  await page.evaluate(
    (ranges) => Plotly.relayout(document.querySelector(".plot"), ranges),
    { [`xaxis${n}.range`]: [x, x + 390], [`yaxis${n}.range`]: [y - 270, y] },
  );
}

/** What the pointer says a little off the middle of a cell. */
async function pointAt(page, n: string, row: number, col: number) {
  const [left, top] = await page.evaluate(([n, x, y]) => {
    const plot = document.querySelector(".plot"), box = plot.getBoundingClientRect();
    const { [`xaxis${n}`]: across, [`yaxis${n}`]: down } = plot._fullLayout;
    return [box.left + across._offset + across.l2p(x), box.top + down._offset + down.l2p(y)];
  }, [n, grid.west + 30 * col + 24, grid.north - 30 * row - 6]);
  await page.mouse.move(left, top);
  return (await page.locator(".hovertext .line").allTextContents()).join("|");
}

Deno.test("pages in Chromium", { ignore: !hasBrowser }, async (t) => {
  const browser = await launchChromium();
  const complaints: string[] = [];
  async function open(report) {
    const page = await browser.newPage();
    page.on("pageerror", (error) => complaints.push(error.message));
    await page.setContent(renderReport({ title: "T", ...report }));
    return page;
  }
  async function openMap(figure) {
    const page = await open({ sections: [{ title: "S", blocks: [{ figure }] }] });
    await page.setViewportSize({ width: 1000, height: 900 });
    await page.locator(".hoverlayer + .hoverlayer").waitFor({ state: "attached" });
    return page;
  }
  try {
    await t.step(
      "zoomed in, a large map shows every cell, and the pointer names the one under it",
      async () => {
        const page = await openMap(plotRaster(types, { scaleBar: true }));
        equal(await page.locator(".shape-label-text").textContent(), "5 km");
        await zoomTo(page, "", 500, 700);
        for (let row = 501; row < 505; row++) {
          for (let col = 701; col < 711; col++) {
            equal((await pointAt(page, "", row, col)).split("|")[0], NAMES[typeAt(row, col) - 1] ?? "");
          }
        }
        equal(await pointAt(page, "", 502, 705), "pine|at -478,835, 6,984,925");
        equal(await page.locator(".shape-label-text").textContent(), "50 m");
        const size = await page.evaluate(async () => {
          const image = Object.assign(new Image(), {
            src: document.querySelector(".plot").layout.images[0].source,
          });
          await image.decode();
          return [image.width, image.height];
        });
        deepEqual(size, [1300, 900]);
      },
    );

    await t.step("each of several maps gives its own amounts", async () => {
      const page = await openMap(plotRasters({ types, amounts }, { oneLegend: false }));
      await zoomTo(page, "2", 800, 1200);
      match(await pointAt(page, "2", 803, 1207), /^80,307 ?\|/);
    });

    const choice = (title: string, where: string) => ({ title, blocks: [{ table: [{ [where]: title }] }] });
    const wide = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`column${i}`, 1_000_000 + i]));
    const page = await open({
      pickers: ["Zone"],
      sections: [
        {
          title: "Ages",
          blocks: [{ choose: "Zone", from: ["North", "South"].map((z) => choice(z, "ages")) }],
        },
        { title: "Fires", blocks: [{ choose: "Zone", from: [choice("South", "fires")] }] },
        { title: "More", blocks: [{ folded: { title: "Numbers", blocks: [{ table: [wide] }] } }] },
      ],
    });
    const shown = () => page.locator("td:visible").allTextContents();

    await t.step("one picker turns every section, and a section says when it lacks the choice", async () => {
      equal(await page.locator("select").count(), 1);
      deepEqual(await shown(), ["North"]);
      equal(await page.locator(".absent:visible").textContent(), "There is nothing here for North.");
      await page.selectOption("select", "South");
      deepEqual([await shown(), await page.locator(".absent:visible").count()], [["South", "South"], 0]);
    });

    await t.step(
      "print has every folded table in its full width, and says which choices it leaves out",
      async () => {
        await page.emulateMedia({ media: "print" });
        await page.evaluate("dispatchEvent(new Event('beforeprint'))");
        equal((await shown()).at(-1), "1000029");
        const [last, main] = await Promise.all(
          ["td", "main"].map((tag) => page.locator(tag).last().boundingBox()),
        );
        ok(last.x + last.width <= main.x + main.width + 2);
        match(await page.locator(".left-out:visible").textContent(), /^Of 2 choices under “Zone”, only/);
        await page.selectOption("select", { index: 2 }, { force: true });
        deepEqual([(await shown()).length, await page.locator(".left-out:visible").count()], [33, 0]);
      },
    );
    deepEqual(complaints, []);
  } finally {
    await browser.close();
  }
});
